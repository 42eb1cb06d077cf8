import type { EventOf, Step } from "../protocol/events.ts";
import { formatAmount } from "../protocol/price.ts";
import { counted, STEP_NAMES } from "./words.ts";

type Allocation = EventOf<"allocation">;

/** Says why the share is not simply the percentage, if it is not. */
function rounding({ qty }: Allocation, hundredths: number): string {
  const whole = Math.floor(hundredths / 100);
  if (qty > whole) return `, raised to the minimum of ${counted(qty, "contract")}`;
  if (qty < whole) return `, cut to the ${qty} left`;
  return hundredths % 100 === 0 ? "" : `, rounded down to ${qty}`;
}

function share(allocation: Allocation, afterCustomers: boolean): string {
  const { of, balance, percent = 0, rivals } = allocation;
  const left = afterCustomers ? `the ${of} left after customers` : `the ${of} left`;
  const exact = formatAmount(of * percent * 100).replace(/\.?0+$/, "");
  const unimproved = rivals === 1 && percent < 50 ? ", which is no better than our own at the start" : "";
  const against =
    rivals === undefined ? "" : ` (${rivals === 0 ? "no rival" : counted(rivals, "rival")} at this price${unimproved})`;
  const base = of === balance ? left : `the initial ${of}`;
  return `${percent}% of ${base} is ${exact}${rounding(allocation, of * percent)}${against}`;
}

/** Who offers the size that a step draws on, and how it is split when there is too much of it. */
const POOLS: Partial<Record<Step, [who: string, split: string]>> = {
  customer: ["Priority Customers", "in time order"],
  priorityOrder: ["Priority Orders", "by the class's base algorithm"],
  unchanged: ["quotes and orders unchanged since the start", "by the class's base algorithm"],
  proRata: ["responses and the book", "pro-rata by size"],
  priceTime: ["responses and the book", "in time order"],
  reserve: ["reserve orders", "customers first, then in time order"],
};

/** Under 6.74A some of the interest at a price has a turn of its own. */
const PARTS: Record<NonNullable<Allocation["among"]>, string> = {
  lockedResponses: "responses at the price of a customer on the Agency Order's side",
  responses: "responses, each firm's capped at the balance,",
  laterOrders: "quotes and orders that came during the auction",
  initiatingFirm: "the initiating firm's own responses, quotes and orders, which come last,",
};

/** Puts the engine's own record of a step into words. It allocates nothing itself. */
export function arithmetic(allocation: Allocation, afterCustomers: boolean): string {
  const { step, qty, of, balance } = allocation;
  const pool = POOLS[step];
  if (pool) {
    const [everyone, split] = pool;
    const who = allocation.among ? PARTS[allocation.among] : everyone;
    return qty < of
      ? `${who} have ${of} and share the ${qty} left, ${split}`
      : `${who} have ${of}, and all of it trades`;
  }
  switch (step) {
    case "initiatorShare":
      return `the initiator's share: ${share(allocation, afterCustomers)}`;
    case "autoMatch":
      return `the initiator matches the ${of} that others have here${qty === of ? "" : `, with ${qty}`}`;
    case "initiatorBalance":
      return `the initiator takes the ${qty} left`;
    case "aon":
      return `all-or-none orders that fit in the ${balance} left take ${qty}`;
    case "midpoint":
      return `the order that ended the auction trades at the midpoint: ${qty} of the ${balance} left`;
    case "lockedCustomer":
      return `responses fill ${qty} of a customer's order on the Agency Order's side`;
    case "leftover":
      return `leftover responses fill ${qty} of the order that ended the auction`;
    default:
      return `${STEP_NAMES[step]}: ${qty} of the ${balance} left`;
  }
}
