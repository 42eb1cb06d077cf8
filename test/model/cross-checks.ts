import { CENT } from "../../src/protocol/price.ts";
import { kindOf } from "../../src/protocol/symbol.ts";
import { cite, textOf } from "./citations.ts";
import { complexEligibilityFaults, crossesCustomers } from "./complex-crosses.ts";
import { auctionIncrement } from "./floor.ts";
import { national } from "./legacy.ts";
import type { Market } from "./market.ts";
import { offIncrement } from "./orders.ts";
import { customerInAnyLeg, customerOn } from "./sbbo.ts";
import { above, atOrAbove, broken, firmsOf, isCustomer, other, raised, read, type Side, sum } from "./terms.ts";

const isOption = (leg) => kindOf(leg.symbol) === "series";

export function isSmall(m: Market, qty: number) {
  const ratio = m.legs ? Math.min(...m.legs.filter(isOption).map((leg) => leg.ratio)) : 1;
  return qty * ratio < (m.settings.mini ? 500 : 50);
}

export const allCustomers = (cross) => [cross, ...cross.contras].every((each) => each.capacity === "customer");
export const customerAt = (m: Market, side: Side, price: number) =>
  m.resting(side).some((order) => isCustomer(order) && m.priceOf(order) === price);
export const quoters = (m: Market) => firmsOf(m.orders.filter((order) => order.kind === "quote" && order.open)).length;

/** 6.74A(b)(1)(G) sets an increment for the initiator's prices alone. */
function offAuctionIncrement(m: Market, { limit, autoMatchLimit }, stop?: number) {
  const prices = [stop, read(autoMatchLimit), textOf(m) === "cboe-legacy" ? undefined : read(limit)];
  return prices.some((price) => price !== undefined && price % auctionIncrement(m) !== 0);
}

const offSize = ({ settings: { rulebook, aim } }: Market, { qty }) =>
  rulebook === "cboe-legacy" && (qty < aim.minQty || qty > aim.maxQty);

/** What every cross must meet, whether it goes to auction or not. */
export function pairFaults(m: Market, cross, stop?: number) {
  const text = textOf(m);
  const legacy = text === "cboe-legacy";
  const rule = (topic) => cite(text, topic);

  const sweeps = { cboe: ["iso", "sweep"], edgx: ["iso", "sweep"], "edgx-bam": ["iso"] }[text] ?? [];
  return broken(
    [!m.trading, rule("open")],
    [stop === undefined, rule("instructions")],
    [cross.contras.length > 10, rule("contraCount")],
    [sum(cross.contras, (contra) => contra.qty) !== cross.qty, rule("size")],

    [cross.postOnly, rule("postOnly")],
    [above(cross.side, stop, read(cross.limit)), rule(isSmall(m, cross.qty) ? "smallLimit" : "limit")],

    [cross.sweep && !sweeps.includes(cross.sweep), rule("noSweep")],
    [cross.sweep === "sweep" && allCustomers(cross), rule("sweep")],
    [cross.retain && !legacy, rule("noRetain")],
    [m.legs && text === "edgx-bam", rule("eligible")],
  );
}

/** 5.37(f), 21.19(f), 21.22(f), 6.74A.08. */
export function customerCrossFaults(m: Market, cross, stop: number) {
  const text = textOf(m);
  const inLegs = (side: Side) => (text === "complex" ? customerInAnyLeg(m) : customerOn(m, side));
  const faults = (side: Side) =>
    broken(
      [above(side, national(m, side), stop), cite(text, "crossPrice")],
      [above(side, m.best(side), stop), text === "complex" ? "21.22(f)(2)" : cite(text, "crossPrice")],
      [customerAt(m, side, stop), cite(text, "crossAtCustomer")],
      [m.legs && inLegs(side) && stop === national(m, side), cite(text, "crossPrice")],
    );
  return [
    ...faults("buy"),
    ...faults("sell"),
    ...broken(
      [offSize(m, cross), "6.74A.08(a)"],
      text === "cboe-legacy"
        ? [offIncrement(m, stop), "6.74A.08"]
        : [offAuctionIncrement(m, cross, stop), cite(text, "increment")],
    ),
  ];
}

function stopFaults(m: Market, cross, stop: number) {
  const { side, sweep } = cross;
  const text = textOf(m);
  const rule = (topic) => cite(text, topic);
  const tick = auctionIncrement(m);
  const [near, far] = [national(m, side), national(m, other(side))];
  const crossed = above(side, near, far);
  const beats = (price?: number) => !above(side, raised(side, price, tick), stop);
  const small = isSmall(m, cross.qty);
  const mustImprove = {
    cboe: small,
    "cboe-legacy": small,
    edgx: small && raised(side, near, CENT) === far,
    "edgx-bam": small && raised(side, near, CENT) === far,
    complex: m.legs && customerInAnyLeg(m),
  }[text];
  const legacyLegs = m.legs && text === "cboe-legacy";
  const overlay = !text.startsWith("edgx") || m.settings.overlays.includes("customer");
  const mayJoin = text === "cboe-legacy" || (cross.capacity === "customer" && overlay);
  const bid = m.best(side);
  const solicitsMaker = cross.contras.some(
    ({ firm = cross.firm, capacity }) => firm !== cross.firm && capacity === "marketMaker",
  );
  const aons = m.resting(side).filter((order) => order.aon && !above(side, bid, order.price));
  return broken(
    [crossed && (!sweep || text === "edgx-bam"), rule("crossed")],
    [mustImprove && above(side, stop, raised(side, far, -tick)), rule("smallStop")],
    [!sweep && above(side, stop, far), rule("stop")],
    [!crossed && above(side, near, stop), rule("throughNear")],
    [legacyLegs && customerOn(m, other(side)) && atOrAbove(side, stop, far), "6.74A.07"],
    [m.legs && customerOn(m, side) && atOrAbove(side, near, stop), legacyLegs ? "6.74A.07" : "21.22(b)(1)(A)"],
    [
      m.customerAtTop(side) && (text === "cboe-legacy" ? atOrAbove(side, bid, stop) : !beats(bid)),
      rule("sameSideCustomer"),
    ],
    [mayJoin ? above(side, bid, stop) : !beats(bid), rule("sameSide")],
    // With a solicited market maker the rejection cites the whole rule, so as not to tell which of the two failed.
    [text === "cboe" && aons.some((order) => !beats(order.price)), solicitsMaker ? "5.37" : "5.37(b)(3)"],
  );
}

/** 5.37(a), (b) and (c)(1), and their like in the other texts. */
export function auctionFaults(m: Market, cross, stop: number) {
  const text = textOf(m);
  const legacy = text === "cboe-legacy";
  const rule = (topic) => cite(text, topic);
  const { aim } = m.settings;
  const solicited = (contra) => (contra.firm ?? cross.firm) !== cross.firm;
  const barred = (contra) =>
    contra.capacity === "marketMaker" &&
    m.appointed(contra.firm ?? cross.firm) &&
    (["cboe", "edgx"].includes(text) || (text !== "complex" && solicited(contra)));
  const quoting = m.legs ? m.legMarkets.filter(isOption).map((leg) => leg.quoters) : [quoters(m)];
  const far = other(cross.side);
  const awaySize = far === "buy" ? m.away.bidQty : m.away.askQty;
  return [
    ...broken(
      [!aim.eligible || (m.legs && !aim.complex), rule("eligible")],
      [offAuctionIncrement(m, cross, stop), rule("increment")],
      [cross.autoMatch && cross.lastPriority, rule("singlePriceOnly")],
      [cross.autoMatchLimit && !cross.autoMatch, rule("instructions")],

      [offSize(m, cross), allCustomers(cross) && crossesCustomers(m) ? "6.74A.08(a)" : rule("eligible")],
      [cross.contras.some(barred), rule("solicited")],
      [m.auctions.length > 0 && (legacy || isSmall(m, cross.qty)), rule("overlap")],
      [legacy && m.phase === "regular" && quoting.some((count) => count < 3), "6.74A(a)(4)"],
      [cross.stop === undefined && cross.contras.some(solicited), rule("instructions")],
      [cross.sweep === "sweep" && above(cross.side, stop, m.awayPrice(far)) && !awaySize, rule("sweep")],
    ),
    ...complexEligibilityFaults(m, cross),
    ...stopFaults(m, cross, stop),
  ];
}
