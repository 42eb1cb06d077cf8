import * as fc from "fast-check";
import { legsOf } from "../../src/protocol/strategy.ts";
import { kindOf } from "../../src/protocol/symbol.ts";
import { Model } from "../model/venue.ts";
import * as auctionCommands from "./auction-commands.ts";
import * as bookCommands from "./book-commands.ts";
import { Dice } from "./dice.ts";
import { Habits } from "./habits.ts";
import { classSettings, legCentre, MAKERS, RULEBOOKS, SERIES, STRANGERS, seriesCentre, strategyOf } from "./venues.ts";

export interface Theme {
  rulebook: string;
  /** `book` has no crosses. `strategy` trades a strategy and its legs. */
  kind: "book" | "auction" | "strategy";
}

const COMMANDS = { ...bookCommands, ...auctionCommands };

/** How often each command is sent, as the instrument stands. */
function appetite(m, kind: string) {
  if (kindOf(m.symbol) === "stock") return { away: 20, phase: m.trading ? 1 : 60 };
  const running = m.auctions.length > 0;
  return {
    order: running ? (m.settings.rulebook === "cboe-legacy" ? 10 : 20) : 35,
    lurk: running ? 10 : 0,
    take: running ? 2 : 12,
    quote: m.legs ? 0 : running ? 6 : 16,
    away: m.legs ? 0 : 4,
    cross: kind === "book" ? 0 : running ? 6 : kind === "strategy" && !m.legs ? 3 : 30,
    response: running ? 40 : 1,
    modify: 8,
    cancel: 3,
    massCancel: 1,
    outage: m.legs && running ? 1 : 0,
    routeReport: m.routes.length > 0 ? (running || m.bound.length > 0 ? 15 : 30) : 1,
    phase: m.trading ? (running ? 2 : 1) : 60,
  };
}

function compose(dice: Dice, { rulebook, kind }: Theme) {
  const strategy = kind === "strategy" ? strategyOf(dice) : undefined;
  const legs = strategy ? legsOf(strategy).map((leg) => leg.symbol) : [SERIES];
  const series = legs.filter((symbol) => kindOf(symbol) === "series");
  const habits = new Habits(dice, new Map(legs.map((leg) => [leg, (strategy ? legCentre : seriesCentre)(dice)])));
  const model = new Model();
  const commands = [];
  let at = 0;
  const send = (command: object) => {
    // The round trip drops the fields that were left undefined.
    commands.push(JSON.parse(JSON.stringify({ ...command, at })));
    model.send(commands.at(-1));
  };
  const act = (type: string, symbol: string, ...rest) => {
    const fields = COMMANDS[type](habits, model.market(symbol), ...rest);
    if (!fields) return;
    const classWide = ["phase", "massCancel"].includes(type) && dice.chance(30);
    send({ type, ...(classWide ? { class: "XYZ" } : { symbol }), ...fields });
  };

  send({ ...classSettings(dice, rulebook), increment: dice.weighted({ penny: 6, pennyProgram: 1, standard: 1 }) });
  send({ type: "list", symbols: series });
  if (series.length < legs.length) send({ type: "away", symbol: "XYZ" });
  for (const symbol of legs) if (dice.chance(kind === "book" ? 40 : 75)) act("away", symbol);
  const quoting = rulebook === "cboe-legacy" ? 4 : dice.pick(strategy ? [0, 1, 2, 2] : [0, 1, 2, 3, 4]);
  for (const symbol of series) for (const firm of MAKERS.slice(0, quoting)) act("quote", symbol, firm);
  for (const symbol of series) for (let left = dice.int(0, strategy ? 2 : 12); left > 0; left--) act("order", symbol);
  if (strategy) send({ type: "cancel", symbol: strategy, firm: "A", id: "none" });

  for (let left = dice.int(10, 70); left > 0; left--) {
    at += Number(dice.weighted({ 0: 20, 10: 10, 50: 1, 100: 1 })) * (model.market(legs[0]).settings.aim.periodMs / 100);
    const symbol = strategy && dice.chance(70) ? strategy : dice.pick(legs);
    const roll = dice.int(1, 100);
    if (roll === 1) send(classSettings(dice, dice.chance(80) ? rulebook : dice.pick(RULEBOOKS), 80));
    else if (roll === 2) {
      const quotes = series.map((each) => ({
        ...COMMANDS.quote(habits, model.market(each), "M"),
        symbol: each,
        firm: undefined,
      }));
      send({ type: "bulkQuote", firm: "M", quotes });
    } else if (roll === 3) {
      const type = dice.pick(["order", "cross"]);
      send({ type, ...COMMANDS[type](habits, model.market(series[0])), symbol: dice.pick(STRANGERS) });
    } else if (roll === 4) send({ type: "list", symbols: [STRANGERS[0]] });
    else act(dice.weighted(appetite(model.market(symbol), kind)), symbol);
  }
  return commands;
}

const OPTIONAL = {
  class: "allocation overlays increment mini smallOrderQty complexIncrement aim priceChecks",
  order: "tif postOnly display aon iso preferred mtp account",
  cross: "limit autoMatchLimit autoMatch lastPriority sweep retain postOnly mtp",
  response: "tif mtp represents",
};

/** The scenario less some commands, then less one optional field. The class and its listing stay. */
function* smaller(commands) {
  for (let count = commands.length >> 1; count > 0; count >>= 1) {
    for (let from = commands.length - count; from >= 2; from -= count) yield commands.toSpliced(from, count);
  }
  for (const [i, command] of commands.entries()) {
    for (const field of OPTIONAL[command.type]?.split(" ") ?? []) {
      const { [field]: value, ...rest } = command;
      if (value !== undefined) yield commands.with(i, rest);
    }
  }
}

/** A failure then prints as a file for `betterfill run`. */
function printable(commands: object[]) {
  const lines = () => `\n${commands.map((command) => JSON.stringify(command)).join("\n")}\n`;
  return new fc.Value(Object.defineProperty(commands, fc.toStringMethod, { value: lines }), undefined);
}

class Scenarios extends fc.Arbitrary<object[]> {
  #theme: Theme;

  constructor(theme: Theme) {
    super();
    this.#theme = theme;
  }

  generate(source) {
    return printable(compose(new Dice(source), this.#theme));
  }

  canShrinkWithoutContext(_value): _value is object[] {
    return false;
  }

  shrink(commands) {
    return smaller(commands).map(printable);
  }
}

export const scenarios = (theme: Theme) => new Scenarios(theme);
