import { parseCommand } from "../../src/protocol/parse.ts";
import { changeSettings } from "../../src/protocol/settings.ts";
import { legsOf } from "../../src/protocol/strategy.ts";
import { kindOf, termsOf } from "../../src/protocol/symbol.ts";
import { cancel, changePhase, configure, massCancel, modify } from "./changes.ts";
import { conclude } from "./conclusion.ts";
import { cross } from "./cross.ts";
import { Market, TRADING } from "./market.ts";
import { settle } from "./matching.ts";
import { order, quote } from "./orders.ts";
import { response } from "./responses.ts";
import { routeReport, unbind } from "./start.ts";
import { legMarket, loseLegs, marketsAfter, readLegs, setOwnPhase } from "./strategies.ts";

function away(m: Market, { bid, bidQty, ask, askQty }) {
  m.away = { bid, bidQty, ask, askQty };
  m.emit("away", m.away);
}

const byDeadline = (a, b) => a.endsAt - b.endsAt;
const phase = (m: Market, command) => (m.legs ? setOwnPhase : changePhase)(m, command.phase);
const HANDLERS = {
  order,
  quote,
  cross,
  response,
  modify,
  cancel,
  massCancel,
  away,
  phase,
  routeReport,
  outage: loseLegs,
};

/**
 * A slow, obvious venue, written from the rule texts. It shares the protocol's vocabulary with the engine and nothing
 * else. Its events are the engine's, less what the rules do not decide: wording and codes.
 */
export class Model {
  now = 0;
  #classes = new Map();
  #markets = new Map<string, Market>();
  #events = [];
  /** When each auction falls due, in the order in which they began. */
  #timers: { endsAt: number; m: Market }[] = [];
  #chosen = [];

  /** `chosen` holds trades from which to take leg prices. Without them a complex trade has none. */
  send(input, chosen = []) {
    const command = input.type === "outage" ? input : parseCommand(input);
    this.#chosen = chosen;
    this.#advance(command.at ?? this.now);
    this.#execute(command);
    // The legs come back at once, and any command reads them.
    if (command.type === "outage") this.#execute({ ...command, type: "massCancel", firm: "nobody" });
    return this.#events.splice(0);
  }

  /** Runs the clock on until every auction has ended. */
  finish(chosen = []) {
    this.#chosen = chosen;
    this.#advance(Math.max(this.now, ...this.#timers.map((timer) => timer.endsAt)));
    return this.#events.splice(0);
  }

  market(symbol: string) {
    return this.#markets.get(symbol);
  }

  #advance(to: number) {
    for (const { endsAt, m } of this.#timers.filter((timer) => timer.endsAt <= to).sort(byDeadline)) {
      this.now = endsAt;
      this.#act(m, () => {});
    }
    this.#timers = this.#timers.filter((timer) => timer.endsAt > to);
    this.now = to;
  }

  /** One turn of an instrument: its overdue auctions, then `action`. Then the strategies hear of it. */
  #act(m: Market, action: () => void) {
    const from = this.#events.length;
    m.now = this.now;
    for (const auction of m.auctions.filter(({ endsAt }) => endsAt <= this.now)) {
      conclude(m, auction, "timer");
      settle(m);
    }
    unbind(m, "unfilled", ({ endsAt }) => endsAt <= this.now);
    action();
    for (const event of this.#events.slice(from)) {
      if (["auctionStarted", "contrasBound"].includes(event.type)) this.#timers.push({ endsAt: event.endsAt, m });
      for (const strategy of this.#markets.values()) {
        const markets = marketsAfter(strategy, event);
        if (markets) this.#act(strategy, () => readLegs(strategy, markets));
      }
    }
  }

  #classOf(symbol: string) {
    if (kindOf(symbol) === "stock") return this.#classes.get(symbol);
    return [...this.#classes.values()].find(({ settings }) => settings.roots.includes(termsOf(symbol).root));
  }

  #create(symbol: string, { settings, phase }) {
    const m = new Market(symbol, this.#events);
    this.#markets.set(symbol, m);
    m.now = this.now;
    m.legPricesOf = (seq) => this.#chosen.find((event) => event.symbol === symbol && event.seq === seq)?.legs;
    configure(m, settings);
    if (!m.legs) changePhase(m, phase);
    return m;
  }

  /** The instrument, if it is listed. A class's stock and its strategies exist from their first use. */
  #open(symbol: string) {
    const kind = kindOf(symbol);
    if (this.#markets.has(symbol) || kind === "series") return this.#markets.get(symbol);
    if (kind === "stock") return this.#classes.has(symbol) ? this.#create(symbol, this.#classOf(symbol)) : undefined;
    const legs = legsOf(symbol);
    const owner = this.#classOf(legs[0].symbol);
    const listed = (leg) => kindOf(leg.symbol) === "stock" || this.#markets.has(leg.symbol);
    const divides = (divisor: number) => divisor > 1 && legs.every((leg) => leg.ratio % divisor === 0);
    const reducible = Array.from({ length: legs[0].ratio + 1 }, (_, divisor) => divisor).some(divides);
    if (reducible || !legs.every((leg) => listed(leg) && this.#classOf(leg.symbol) === owner)) return undefined;
    for (const leg of legs) this.#open(leg.symbol);
    return this.#create(symbol, owner);
  }

  /** Its series and stock, and then its strategies. */
  #inClass(name: string) {
    const all = [...this.#markets.values()].filter((m) => m.settings.name === name);
    return [...all.filter((m) => !m.legs), ...all.filter((m) => m.legs)];
  }

  #execute(command) {
    if (command.type === "class") {
      const known = this.#classes.get(command.name) ?? { phase: "regular" };
      const settings = changeSettings(known.settings, command);
      this.#classes.set(command.name, { ...known, settings });
      for (const m of this.#inClass(command.name)) {
        this.#act(m, () => configure(m, settings));
        // A stock leg's market depends on the class's tick distance.
        if (m.legs) readLegs(m);
      }
    } else if (command.type === "list") {
      for (const symbol of command.symbols) if (!this.#markets.has(symbol)) this.#create(symbol, this.#classOf(symbol));
    } else if (command.type === "bulkQuote") {
      for (const terms of command.quotes) this.#execute({ type: "quote", firm: command.firm, ...terms });
    } else if (command.class) {
      const { class: name, ...rest } = command;
      if (command.type === "phase") this.#classes.get(name).phase = command.phase;
      // A cancel takes the firm's complex orders before the loss of its leg quotes can free them.
      const turn = (m: Market) => Number(command.type === "massCancel" && !m.legs);
      for (const m of this.#inClass(name).sort((a, b) => turn(a) - turn(b))) {
        // A phase reaches a strategy through its legs. One for trading also lifts the strategy's own halt.
        if (!m.legs || command.type !== "phase") this.#execute({ ...rest, symbol: m.symbol });
        else if (TRADING.includes(command.phase)) this.#execute({ ...rest, symbol: m.symbol, phase: "regular" });
      }
    } else {
      const m = this.#open(command.symbol);
      if (!m) return this.#refuse(command);
      this.#act(m, () => {
        if (m.legs)
          readLegs(
            m,
            m.legs.map((leg) => legMarket(this.market(leg.symbol))),
          );
        HANDLERS[command.type](m, command);
        settle(m);
      });
    }
  }

  #refuse({ symbol, firm, id, contras = [] }) {
    const solicited = (contra) => (contra.firm ?? firm) !== firm;
    const others = contras.map((each) => ({
      id: each.id,
      ...(solicited(each) ? { firm: each.firm, sender: firm } : { firm }),
    }));
    for (const each of [{ firm, id }, ...others]) {
      this.#events.push({ type: "rejected", symbol, at: this.now, seq: 0, ...each, rules: [null] });
    }
  }
}
