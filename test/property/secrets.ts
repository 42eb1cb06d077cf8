import { CENT, MAX_PRICE } from "../../src/protocol/price.ts";
import { above, other, read, spell, up } from "../model/terms.ts";
import { Model } from "../model/venue.ts";
import type { Dice } from "./dice.ts";

/** The same scenario twice, but for one firm's hidden interest. */
export interface Secret {
  owners: string[];
  worlds: object[][];
  /** Whether the hidden interest has had its say, after which the two may differ. */
  shows(event): boolean;
}

const ID = "hidden";
const trades = (event) => event.type === "trade" && [event.buy.id, event.sell.id].includes(ID);
const ends = (event, symbol: string, auction: number) =>
  event.type === "auctionEnded" && event.symbol === symbol && event.auction === auction;

/** Each point of the scenario after which `test` holds of the instrument just addressed. */
function moments(commands, test) {
  const model = new Model();
  return commands.flatMap((command, i) => {
    const events = model.send(command);
    const m = model.market(command.symbol);
    const found = m && test(m, events);
    return found ? [{ i, at: command.at, symbol: m.symbol, found }] : [];
  });
}

const withCommand = (commands, { i, at, symbol }, command: object) =>
  commands.toSpliced(i + 1, 0, { ...command, id: ID, symbol, at });

/**
 * A response that can trade counts as a rival when its auction ends. One that is worse than the stop does not, but
 * under 6.74A(b)(3)(K) it is offered to the order that ends the auction.
 */
function response(commands, dice: Dice): Secret | undefined {
  const moment = dice.pick(moments(commands, (m) => m.auctions.at(-1)));
  if (!moment) return undefined;
  const { number, side, stop } = moment.found;
  const price = Math.min(MAX_PRICE, stop + up(side) * dice.int(-2, 2) * CENT);
  if (price <= 0 && !moment.symbol.includes("_")) return undefined;
  const terms = {
    auction: number,
    side: other(side),
    price: spell(price),
    qty: dice.int(1, 9),
    capacity: "marketMaker",
  };
  return {
    owners: ["Q"],
    worlds: [commands, withCommand(commands, moment, { type: "response", firm: "Q", ...terms })],
    shows: (event) =>
      trades(event) ||
      (ends(event, moment.symbol, number) && (!above(side, price, stop) || event.rule === "6.74A(b)(2)(B)")),
  };
}

function bookOrder(commands, dice: Dice) {
  const side = dice.pick(["buy", "sell"]);
  const moment = dice.pick(moments(commands, (m) => !m.legs && m.best(side)));
  const order = { type: "order", firm: "H", side, price: spell(moment?.found), capacity: "firm" };
  return moment && { add: (terms: object) => withCommand(commands, moment, { ...order, ...terms }) };
}

/** Two paragraphs let an AON order act unseen: 5.37(b)(3) on a stop price, and 6.74A(b)(2) on an auction's end. */
function allOrNone(commands, dice: Dice): Secret | undefined {
  const place = bookOrder(commands, dice);
  return (
    place && {
      owners: ["H"],
      worlds: [commands, place.add({ aon: true, qty: dice.pick([5, 60, 999_999]) })],
      shows: (event) => trades(event) || ["5.37(b)(3)", "5.37"].includes(event.rule) || event.by?.id === ID,
    }
  );
}

/** Reserve size also counts towards what an auto-match must cover at its price. */
function reserve(commands, dice: Dice): Secret | undefined {
  const place = bookOrder(commands, dice);
  return (
    place && {
      owners: ["H"],
      worlds: [3, dice.int(4, 500)].map((qty) => place.add({ display: 3, qty })),
      shows: (event) => trades(event) || event.step === "initiatorShare",
    }
  );
}

/** Last priority, auto-match, the limit and, where the notice does not give it, the stop. */
function instructions(commands, dice: Dice): Secret | undefined {
  const started = (_, events) => events.find((event) => event.type === "auctionStarted");
  const moment = dice.pick(moments(commands, started).filter(({ i }) => commands[i].stop && !commands[i].sweep));
  if (!moment) return undefined;
  const { autoMatch, autoMatchLimit: _, lastPriority, limit: _limit, ...cross } = commands[moment.i];
  const stop = read(cross.stop) - (moment.found.price ? 0 : up(cross.side) * CENT);
  const changed = { ...cross, ...dice.pick([{ autoMatch: !autoMatch }, { lastPriority: !lastPriority }]) };
  if (dice.chance(50) && stop > 0 && stop <= MAX_PRICE) changed.stop = spell(stop);
  const world = commands.with(moment.i, changed);
  if (!moments(world, started).some(({ i }) => i === moment.i)) return undefined;
  const owners = [cross.firm, ...cross.contras.map((contra) => contra.firm)];
  return { owners, worlds: [commands, world], shows: (event) => ends(event, moment.symbol, moment.found.auction) };
}

export const SECRETS = { response, allOrNone, reserve, instructions };
