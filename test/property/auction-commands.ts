import { auctionFaults, pairFaults } from "../model/cross-checks.ts";
import { national } from "../model/legacy.ts";
import type { Market } from "../model/market.ts";
import { synthetic } from "../model/sbbo.ts";
import { highest, lowest, other, read, up } from "../model/terms.ts";
import type { Habits } from "./habits.ts";
import { MAKERS } from "./venues.ts";

/** An order that waits for a running auction, often with size that is not displayed. */
export function lurk(h: Habits, m: Market) {
  const { side, stop, size } = h.dice.pick(m.auctions);
  const ticks = -up(side) * h.dice.int(0, m.settings.rulebook === "cboe-legacy" ? 0 : 2);
  const hidden = m.legs ? {} : h.dice.pick([{}, { aon: true }, { display: h.dice.int(1, 3) }]);
  const terms = {
    side: other(side),
    qty: h.dice.int(1, 1 + (size >> 1)),
    capacity: h.dice.maybe(30, "customer") ?? "firm",
    mtp: h.mtp(),
  };
  return {
    type: "order",
    ...h.sender(),
    ...terms,
    ...hidden,
    price: h.price(m, stop, ticks, h.bookTick(m)),
  };
}

function contras(h: Habits, qty: number, customers: boolean) {
  const count = Math.min(qty, h.slip(11, h.dice.pick([1, 1, 1, 2, 3])));
  const each = Math.floor(qty / count);
  return Array.from({ length: count }, (_, i) => ({
    id: h.id(),
    qty: i === 0 ? h.slip(1, qty - each * (count - 1)) : each,
    capacity: customers ? "customer" : h.dice.weighted({ firm: 12, customer: 1, marketMaker: 1 }),
    firm: h.dice.maybe(15, h.dice.pick(h.levels.firms)),
  }));
}

/** Crosses have many ways to fail, so one that would is usually drawn again. */
export function cross(h: Habits, m: Market) {
  const drawn = anyCross(h, m);
  const stop = read(drawn.stop) ?? national(m, other(drawn.side));
  const legal = pairFaults(m, drawn, stop).length + auctionFaults(m, drawn, stop).length === 0;
  return legal || h.dice.chance(25) ? drawn : cross(h, m);
}

function anyCross(h: Habits, m: Market) {
  const dice = h.dice;
  const side = h.side();
  const legacy = m.settings.rulebook === "cboe-legacy";
  const tick = h.auctionTick(m);
  const sweep = h.has("sweep") && !legacy && !m.legs ? dice.pick(["sweep", "sweep", "iso"]) : h.slip("iso");
  const outer = (side) => highest(side, m.best(side), m.legs ? synthetic(m, side) : m.awayPrice(side));
  const far = outer(other(side)) ?? h.centre(m);
  const inside = sweep ? -dice.int(-1, 3) : dice.pick([0, 0, 0, 1, 1, 1, 2, -1]);
  const stop = dice.chance(85)
    ? far - up(side) * inside * tick
    : (outer(side) ?? far) + up(side) * dice.int(-1, 1) * tick;
  const near = (min: number, max: number) => h.price(m, stop, up(side) * dice.int(min, max), tick);
  const qty = dice.pick([h.qty(), h.qty(), dice.int(49, 51), dice.int(50, 150)]);
  const customers = dice.chance(12);
  const autoMatch = dice.maybe(40, true);
  return {
    ...h.sender(dice.maybe(70, legacy ? dice.pick(["I", "M"]) : "I")),
    side,
    qty,
    capacity: customers || dice.chance(50) ? "customer" : "firm",
    stop: legacy && autoMatch && dice.chance(30) ? undefined : h.slip(undefined, near(0, 0)),
    contras: contras(h, qty, customers),
    limit: dice.maybe(25, near(-1, 5)),
    autoMatch,
    autoMatchLimit: dice.maybe(autoMatch ? 40 : 1, near(-3, h.slip(1, 0))),
    lastPriority: dice.maybe(autoMatch ? 2 : 25, true),
    sweep,
    retain: dice.maybe(legacy ? 30 : 1, true),
    postOnly: h.slip(true),
    mtp: h.mtp(),
  };
}

export function response(h: Habits, m: Market) {
  const dice = h.dice;
  const auction = dice.pick(m.auctions);
  if (!auction) return h.slip({ ...h.sender(), auction: 1, side: "buy", price: "1", qty: 1, capacity: "firm" });
  const { side, stop } = auction;
  const legacy = auction.settings.rulebook === "cboe-legacy";
  const booked = dice.pick(m.resting(other(side)).filter((order) => order.kind === "order" || h.has("mistake")));
  const agent = dice.chance(legacy ? 30 : 1) ? booked : undefined;
  const from = dice.chance(legacy && m.customerAtTop(side) ? 60 : 25) ? lowest(side, stop, m.best(side)) : stop;
  const qty = dice.pick([h.qty(), dice.int(1, 1 + (auction.size >> 3)), dice.int(1, auction.size), auction.size]);
  return {
    ...h.sender(agent?.firm ?? (legacy ? dice.maybe(90, dice.pick([...MAKERS, auction.agency.firm])) : undefined)),
    auction: h.slip(auction.number + 1, auction.number),
    side: h.slip(side, other(side)),
    price: h.price(m, from, up(side) * dice.pick([0, 0, 0, -1, -1, -2, -3, -9, 1, 3]), h.auctionTick(m)),
    qty: agent && dice.chance(90) ? dice.int(1, agent.open) : qty,
    capacity: legacy && dice.chance(95) ? "marketMaker" : h.capacity(),
    tif: h.slip(dice.pick(["ioc", "fok", "gtc"])),
    mtp: h.slip("cancelBoth", h.mtp() && "cancelNewest"),
    represents: agent?.id,
  };
}

export function outage() {
  return {};
}

export function routeReport(h: Habits, m: Market) {
  const sent = h.dice.pick(m.routes);
  if (!sent) return h.slip({ route: 1, qty: 1 });
  const qty = h.slip(sent.qty + 1, h.dice.pick([0, sent.qty, h.dice.int(0, sent.qty)]));
  return { route: sent.route, qty, price: h.dice.maybe(50, h.slip("1.00", sent.price)) };
}
