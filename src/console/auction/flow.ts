import type { ExplainedStep } from "../../explain/explanation.ts";
import type { Decimal } from "../../protocol/price.ts";
import type { Link } from "./ribbons.tsx";
import { type Tone, toneOf } from "./steps.ts";
import type { Story } from "./story.ts";

export interface StepNode extends ExplainedStep {
  node: string;
}

export interface PriceNode {
  node: string;
  price: Decimal;
  qty: number;
  steps: StepNode[];
}

export interface FirmNode {
  node: string;
  /** Absent for all the firms that the reader may not see, which count as one. */
  firm: string | undefined;
  qty: number;
  tone: Tone;
  /** Its contracts from each step, by the step's node. */
  sources: Map<string, number>;
}

/** The Agency Order's contracts, on their way through prices and steps to firms. */
export interface Flow {
  prices: PriceNode[];
  firms: FirmNode[];
  links: Link[];
  /** Trades at the auction's end between others, such as leftover responses. */
  besides: (ExplainedStep & { price: Decimal })[];
}

export const ORDER_NODE = "order";

function pricesOf(story: Story): Pick<Flow, "prices" | "besides"> {
  const prices: PriceNode[] = [];
  const besides: Flow["besides"] = [];
  let left = story.filled;
  for (const [i, { price, steps }] of story.prices.entries()) {
    const level: PriceNode = { node: `price ${i}`, price, qty: 0, steps: [] };
    for (const step of steps) {
      if (left <= 0 || step.step === "lockedCustomer" || step.step === "leftover") {
        besides.push({ ...step, price });
        continue;
      }
      left -= step.qty;
      level.qty += step.qty;
      // A firm is told trade by trade what the operator is told step by step.
      const same = level.steps.find((each) => each.step === step.step && each.text === step.text);
      if (same) Object.assign(same, { qty: same.qty + step.qty, fills: [...same.fills, ...step.fills] });
      else level.steps.push({ ...step, node: `step ${i} ${level.steps.length}` });
    }
    if (level.qty > 0) prices.push(level);
  }
  return { prices, besides };
}

/** Each firm stands level with the steps that feed it, so that few ribbons cross. */
function firmsOf(steps: StepNode[]): FirmNode[] {
  const firms = new Map<string | undefined, FirmNode & { pull: number }>();
  for (const [i, { node, step, fills }] of steps.entries()) {
    for (const { firm, qty } of fills) {
      const tone: Tone = firm === undefined ? "hidden" : toneOf(step);
      const first = { node: `firm ${firms.size}`, firm, qty: 0, tone, sources: new Map(), pull: 0 };
      const each = firms.get(firm) ?? first;
      each.qty += qty;
      each.pull += qty * i;
      each.sources.set(node, (each.sources.get(node) ?? 0) + qty);
      firms.set(firm, each);
    }
  }
  return [...firms.values()].sort((a, b) => a.pull * b.qty - b.pull * a.qty);
}

export function flowOf(story: Story): Flow {
  const { prices, besides } = pricesOf(story);
  const firms = firmsOf(prices.flatMap(({ steps }) => steps));
  const endsOf = (steps: StepNode[]): string[] =>
    firms.filter(({ sources }) => steps.some(({ node }) => sources.has(node))).map(({ node }) => node);
  const links: Link[] = [];
  for (const level of prices) {
    links.push({ from: ORDER_NODE, to: level.node, qty: level.qty, tone: "order", ends: endsOf(level.steps) });
    for (const step of level.steps) {
      const tone = toneOf(step.step);
      links.push({ from: level.node, to: step.node, qty: step.qty, tone, ends: endsOf([step]) });
      for (const { node, sources } of firms) {
        const qty = sources.get(step.node);
        if (qty) links.push({ from: step.node, to: node, qty, tone, ends: [node] });
      }
    }
  }
  return { prices, firms, links, besides };
}
