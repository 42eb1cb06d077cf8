// 6.53C.08. Each check takes a net price of the canonical strategy, and holds for its buyer and its seller alike.
import { formatAmount, type Price, formatPrice as p, toPrice } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import type { Fault } from "../refusals.ts";
import type { Shape } from "./shapes.ts";

export function debitCreditFault({ priceChecks }: ClassSettings, { nature }: Shape, price: Price): Fault | undefined {
  const buffer = priceChecks.debitCredit?.buffer;
  if (buffer === undefined || nature === undefined) return undefined;
  if ((nature === "debit" ? -price : price) <= toPrice(buffer)) return undefined;
  const other = nature === "debit" ? "credit" : "debit";
  const message = `a ${nature} strategy priced at ${p(price)} is a ${other} beyond the class's buffer of ${buffer}`;
  return { code: "debitCredit", message, rule: "6.53C.08(c)" };
}

export function buyBuyFault(settings: ClassSettings, { boughtContracts }: Shape, price: Price): Fault | undefined {
  if (!settings.priceChecks.buyBuy || boughtContracts === undefined) return undefined;
  const least = boughtContracts * toPrice(settings.complexIncrement);
  if (price >= least) return undefined;
  const message = `${p(price)} is less than ${formatAmount(least)}, one increment for each of ${boughtContracts} contracts`;
  return { code: "buyBuy", message, rule: "6.53C.08(d)" };
}

/** The largest debit or credit that the class allows, if it sets one for this strategy. */
export function maxValueOf({ priceChecks }: ClassSettings, { spread }: Shape): Price | undefined {
  return priceChecks.maxValue && spread && spread.width + toPrice(priceChecks.maxValue.buffer);
}

export function maxValueFault(settings: ClassSettings, shape: Shape, price: Price): Fault | undefined {
  const most = maxValueOf(settings, shape);
  if (most === undefined || Math.abs(price) <= most) return undefined;
  const message = `${p(price)} is beyond ${formatAmount(most)}, the most that this ${shape.spread?.name} is worth plus the buffer`;
  return { code: "maxValue", message, rule: "6.53C.08(g)" };
}
