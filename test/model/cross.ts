import { MAX_PRICE } from "../../src/protocol/price.ts";
import { cite, textOf } from "./citations.ts";
import { autoMatchLimitOf, crossesCustomers } from "./complex-crosses.ts";
import { isLegacy } from "./conclusion.ts";
import { allCustomers, auctionFaults, customerAt, customerCrossFaults, isSmall, pairFaults } from "./cross-checks.ts";
import { auctionIncrement } from "./floor.ts";
import { national } from "./legacy.ts";
import type { Market } from "./market.ts";
import { accept, admit, bookFaults, newPiece } from "./orders.ts";
import { failedChecks, hasDerivedMarket, lacksStockQuote } from "./price-checks.ts";
import { bound } from "./sbbo.ts";
import { electionsOf, start } from "./start.ts";
import {
  above,
  broken,
  highest,
  isCustomer,
  lowest,
  other,
  type Piece,
  raised,
  read,
  roundedDown,
  spell,
} from "./terms.ts";
import { trade } from "./trades.ts";

function stopOf(m: Market, cross) {
  const { side } = cross;
  const far = national(m, other(side));
  // 6.53C.08(f): a marketable contra is capped. Two customers cross at their own price or not at all.
  const isCapped = hasDerivedMarket(m) && !(allCustomers(cross) && crossesCustomers(m));
  if (cross.stop !== undefined) return highest(side, read(cross.stop), isCapped ? bound(m, side) : undefined);
  if (!isLegacy(m) || !cross.autoMatch) return undefined;
  // 6.74A(b)(1)(A)(ii)
  const tick = auctionIncrement(m);
  const stop = roundedDown(
    side,
    lowest(side, raised(side, far, isSmall(m, cross.qty) ? -tick : 0), read(cross.limit)),
    tick,
  );
  return (m.legs || stop > 0) && Math.abs(stop) <= MAX_PRICE ? stop : undefined;
}

/** Whether the pair trades at once, and what is wrong with it either way. */
function judged(m: Market, cross, stop: number) {
  if (cross.stop === undefined || !allCustomers(cross) || !crossesCustomers(m)) {
    return { atOnce: false, faults: auctionFaults(m, cross, stop) };
  }
  // BAM (c)(3)
  const far = other(cross.side);
  const locks = (order: Piece) => isCustomer(order) && order.price === stop && (order.aon || stop === m.best(far));
  const joining = textOf(m) === "edgx-bam" ? m.resting(far).filter(locks) : [];
  if (joining.length === 0) return { atOnce: true, faults: customerCrossFaults(m, cross, stop) };
  const sameSide = broken([customerAt(m, cross.side, stop), "21.19(c)(2)"]);
  const faults = [...sameSide, ...auctionFaults(m, cross, stop)];
  if (joining.some((order) => !order.aon)) return { atOnce: false, faults };
  // A hidden customer changes no answer that the pair would get without it, and explains none.
  const plain = customerCrossFaults(m, cross, stop).filter((rule) => rule !== "21.19(c)(2)");
  return { atOnce: false, faults: plain.length > 0 ? plain : broken([faults.length > 0, "21.19(c)(2)"]) };
}

export function cross(m: Market, command) {
  const { firm, id, side, qty, capacity, mtp, account } = command;
  const stop = stopOf(m, command);
  const own = { firm, id, side, qty, capacity, mtp, account, price: command.limit };
  const agency = newPiece(m, "agency", own);
  const others = command.contras.map((contra) => ({
    ...contra,
    firm: contra.firm ?? firm,
    sender: (contra.firm ?? firm) === firm ? undefined : firm,
    side: other(side),
    price: spell(stop),
  }));
  const reused = m.reuses(firm, ...[own, ...others].map((each) => each.id));
  const { atOnce, faults: ownFaults } = judged(m, command, stop);
  // 6.74A.09: a retained order must be fit for the book.
  const unfit = [
    ...broken(
      [reused],
      [!m.trading],
      [lacksStockQuote(m), "6.53C.08(f)"],
      [hasDerivedMarket(m) && above(side, national(m, side), agency.price), "6.53C.08(f)"],
    ),
    ...(command.retain ? bookFaults(m, agency).map((rule) => rule ?? "6.74A.09") : []),
  ];
  unfit.push(...failedChecks(m, agency.price));
  const faults = [
    ...unfit,
    // The price checks take the stop as it was sent, before any cap.
    ...failedChecks(m, read(command.stop) ?? stop),
    ...broken([hasDerivedMarket(m) && above(side, stop, national(m, other(side))), "6.53C.08(f)"]),
    ...pairFaults(m, command, stop),
    ...ownFaults,
  ];
  if (faults.length > 0) {
    const retained = command.retain && isLegacy(m) && !command.postOnly && unfit.length === 0;
    for (const each of retained ? others : [own, ...others]) m.reject(each, faults);
    if (retained) admit(m, own);
    return;
  }
  const elected = { ...command, autoMatchLimit: spell(autoMatchLimitOf(m, command)) };
  accept(m, "agency", own);
  for (const contra of others) accept(m, "contra", contra, contra.sender && electionsOf(elected));
  const contras = others.map((contra) => newPiece(m, "contra", contra));
  if (!atOnce) return start(m, elected, agency, contras, stop);
  const reason = { step: "customerCross", rule: cite(textOf(m), "customerCross"), initiator: firm };
  for (const contra of contras) trade(m, agency, contra, stop, contra.open, reason);
}
