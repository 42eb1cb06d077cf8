// 6.53C.08. Each check takes a net price of the canonical strategy, and holds for its buyer and its seller alike.
import { formatAmount, formatPrice, type Price, toPrice } from "../../protocol/price.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import type { Fault } from "../refusals.ts";
import type { Shape } from "./shapes.ts";

/** A strategy, and the way in which its sender spelled it. */
interface Sent {
  shape: Shape;
  isSentFlipped: boolean;
}

/** A net price in the sender's signs. */
export function asSent({ isSentFlipped }: Sent, price: Price): string {
  return formatPrice(isSentFlipped ? 0 - price : price);
}

export function debitCreditFault({ priceChecks }: ClassSettings, sent: Sent, price: Price): Fault | undefined {
  const buffer = priceChecks.debitCredit?.buffer;
  const { nature } = sent.shape;
  if (buffer === undefined || nature === undefined) return undefined;
  if ((nature === "debit" ? -price : price) <= toPrice(buffer)) return undefined;
  const [own, other] = (nature === "debit") !== sent.isSentFlipped ? ["debit", "credit"] : ["credit", "debit"];
  const message = `a ${own} strategy priced at ${asSent(sent, price)} is a ${other} beyond the class's buffer of ${buffer}`;
  return { code: "debitCredit", message, rule: "6.53C.08(c)" };
}

export function buyBuyFault(settings: ClassSettings, sent: Sent, price: Price): Fault | undefined {
  const { boughtContracts } = sent.shape;
  if (!settings.priceChecks.buyBuy || boughtContracts === undefined) return undefined;
  const least = boughtContracts * toPrice(settings.complexIncrement);
  if (price >= least) return undefined;
  const bound = sent.isSentFlipped
    ? `more than ${formatAmount(-least)}, a credit of`
    : `less than ${formatAmount(least)},`;
  const message = `${asSent(sent, price)} is ${bound} one increment for each of ${boughtContracts} contracts`;
  return { code: "buyBuy", message, rule: "6.53C.08(d)" };
}

/** The largest debit or credit that the class allows, if it sets one for this strategy. */
export function maxValueOf({ priceChecks }: ClassSettings, { spread }: Shape): Price | undefined {
  return priceChecks.maxValue && spread && spread.width + toPrice(priceChecks.maxValue.buffer);
}

export function maxValueFault(settings: ClassSettings, sent: Sent, price: Price): Fault | undefined {
  const { shape } = sent;
  const most = maxValueOf(settings, shape);
  if (most === undefined || Math.abs(price) <= most) return undefined;
  const message = `${asSent(sent, price)} is beyond ${formatAmount(most)}, the most that this ${shape.spread?.name} is worth plus the buffer`;
  return { code: "maxValue", message, rule: "6.53C.08(g)" };
}
