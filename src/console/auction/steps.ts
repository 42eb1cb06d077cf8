import type { ExplainedStep } from "../../explain/explanation.ts";
import { STEP_NAMES } from "../../explain/words.ts";
import type { Step } from "../../protocol/events.ts";
import { capitalized } from "../format.ts";

export const TONES = {
  customer: "Priority Customers",
  initiator: "The initiator's side",
  rival: "Responses and the book",
  hidden: "Not shown to your key",
};
export type Tone = keyof typeof TONES;

export function toneOf(step: Step | undefined): Tone {
  if (step === undefined) return "hidden";
  if (step === "customer") return "customer";
  return step === "autoMatch" || step === "initiatorShare" || step === "initiatorBalance" ? "initiator" : "rival";
}

/** What a step means, for a reader who is not shown its arithmetic. */
const MEANINGS: Partial<Record<Step, string>> = {
  customer: "Priority Customers on the book trade ahead of others at their price, in time order",
  autoMatch: "The initiator matches the size that others offer at this price",
  initiatorShare: "The initiator's guaranteed share, taken after Priority Customers",
  initiatorBalance: "The initiator takes what nobody else did",
  priorityOrder: "Firms that were at the NBBO when the auction began go ahead of other responses",
  unchanged: "Quotes and orders that have stood since the auction began go ahead of other responses",
  proRata: "Responses and the book share what is left, by size",
  priceTime: "Responses and the book take what is left, in time order",
  reserve: "Reserve size trades after all displayed size",
  aon: "All-or-none orders trade last, if they fit",
  midpoint: "The order that ended the auction trades first, at the midpoint",
};

export function titleOf({ step }: ExplainedStep): string {
  return step ? capitalized(STEP_NAMES[step]) : "Other interest";
}

export function reasonOf({ step, text }: ExplainedStep): string {
  if (step === undefined) return "The firm and the step are not shown to your key";
  if (text === STEP_NAMES[step]) return MEANINGS[step] ?? "";
  return capitalized(text.replace(`the ${STEP_NAMES[step]}: `, ""));
}
