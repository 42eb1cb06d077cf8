import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type Decimal, formatAmount, toPrice } from "../../protocol/price.ts";
import { count, percent, words } from "../format.ts";
import { Empty } from "../ui/states.tsx";
import { type FirmNode, flowOf, ORDER_NODE, type StepNode } from "./flow.ts";
import { Ribbons } from "./ribbons.tsx";
import { reasonOf, TONES, titleOf, toneOf } from "./steps.ts";
import type { Story } from "./story.ts";

const HEADS = { order: "Agency Order", price: "Price", step: "Step", firm: "Firm" };

interface PictureProps {
  story: Story;
  /** The reader's own firm. */
  own?: string | undefined;
  /** The thickness of the whole order, in pixels. */
  thickness?: number;
}

function againstStop({ hidden, side }: Story, price: Decimal): string | undefined {
  if (!hidden) return undefined;
  const better = (toPrice(hidden.stop) - toPrice(price)) * (side === "buy" ? 1 : -1);
  return better === 0 ? "the stop" : `${formatAmount(better)} better`;
}

function roleOf({ firm, tone }: FirmNode, { story, own }: PictureProps): string | undefined {
  if (firm === undefined) return undefined;
  if (firm === own) return "you";
  if (firm === story.hidden?.firm) return "initiator";
  return tone === "initiator" ? "solicited" : undefined;
}

function StepText({ step, traced }: { step: StepNode; traced: number | undefined }): VNode {
  return (
    <>
      <span class="line">
        <span>
          <strong>{titleOf(step)}</strong> {step.rule && <cite>{step.rule}</cite>}
        </span>
        <span class="size">
          {traced !== undefined && traced < step.qty && `${count(traced)} of `}
          {count(step.qty)}
        </span>
      </span>
      <span class="muted">{reasonOf(step)}</span>
    </>
  );
}

/** Who got the Agency Order's contracts, and why. The cards are plain lists, so they also read well aloud. */
export function Picture(props: PictureProps): VNode {
  const { story, thickness = 200 } = props;
  const { prices, firms, links } = useMemo(() => flowOf(story), [story]);
  const [pinned, setPinned] = useState<string>();
  const [pointed, setPointed] = useState<string>();
  if (story.filled === 0) return <Empty title="Nothing traded">{story.ending}</Empty>;
  const traced = firms.find(({ node }) => node === (pointed ?? pinned));
  const scale = thickness / story.filled;
  const card = (node: string, qty: number, tone: string, lit = true) => ({
    class: traced && !lit ? "card faded" : "card",
    "data-node": node,
    "data-tone": tone,
    style: { "--ribbon": `${qty * scale}px` },
  });
  const feeds = ({ node }: StepNode): boolean => traced?.sources.has(node) ?? false;
  return (
    <div class="picture">
      <div class="flow">
        {Object.entries(HEADS).map(([column, head]) => (
          <span key={column} class="head" data-column={column} aria-hidden="true">
            {head}
          </span>
        ))}
        <div data-column="order" {...card(ORDER_NODE, story.filled, "order")}>
          <span class={`big ${story.side}`}>
            {words(story.side)} {count(story.qty)}
          </span>
          {story.hidden && <span class="muted">from {story.hidden.firm}</span>}
          {story.hidden && <span class="muted">stopped at {story.hidden.stop}</span>}
          {story.filled < story.qty && <span class="muted">{count(story.qty - story.filled)} unfilled</span>}
        </div>
        <ol class="levels" aria-label="Prices, in the order in which they traded">
          {prices.map(({ node, price, qty, steps }) => (
            <li key={node} class="level">
              <div data-column="price" {...card(node, qty, "order", steps.some(feeds))}>
                <span class="size">
                  {count(qty)} at {price}
                </span>
                <span class="muted">{againstStop(story, price)}</span>
              </div>
              <ol class="cards" data-column="step" aria-label={`Steps at ${price}`}>
                {steps.map((step) => (
                  <li key={step.node} {...card(step.node, step.qty, toneOf(step.step), feeds(step))}>
                    <StepText step={step} traced={traced?.sources.get(step.node)} />
                  </li>
                ))}
              </ol>
            </li>
          ))}
        </ol>
        <ul class="cards" data-column="firm" aria-label="Firms">
          {firms.map((each) => (
            <li key={each.node}>
              <button
                type="button"
                {...card(each.node, each.qty, each.tone, each === traced)}
                aria-pressed={each.node === pinned}
                onClick={() => setPinned(each.node === pinned ? undefined : each.node)}
                onPointerEnter={() => setPointed(each.node)}
                onPointerLeave={() => setPointed(undefined)}
              >
                <span class="line">
                  <strong>{each.firm ?? "Others"}</strong> <span class="size">{count(each.qty)}</span>
                </span>{" "}
                <span class="muted">
                  {[percent(each.qty, story.filled), roleOf(each, props)].filter(Boolean).join(" · ")}
                </span>
              </button>
            </li>
          ))}
        </ul>
        <Ribbons links={links} scale={scale} traced={traced?.node} />
      </div>
      <ul class="legend row" aria-label="Colours">
        {Object.entries(TONES)
          .filter(([tone]) => links.some((link) => link.tone === tone))
          .map(([tone, meaning]) => (
            <li key={tone} data-tone={tone}>
              {meaning}
            </li>
          ))}
      </ul>
    </div>
  );
}
