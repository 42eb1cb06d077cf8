import type { VNode } from "preact";
import { averagePrice, premium } from "../../explain/money.ts";
import { capitalized, count, marketName, NONE, percent, signedDollars } from "../format.ts";
import { Figure, Panel } from "../ui/layout.tsx";
import { Table } from "../ui/table.tsx";
import { type Flow, flowOf } from "./flow.ts";
import { Picture } from "./picture.tsx";
import { titleOf } from "./steps.ts";
import type { Story } from "./story.ts";

function Headlines({ story, flow, own }: { story: Story; flow: Flow; own: string | undefined }): VNode {
  const { hidden, saved, filled, qty, side, symbol } = story;
  const paid = flow.prices.reduce((total, each) => total + premium(each.price, each.qty), 0n);
  const mine = flow.firms.find(({ firm }) => firm === own)?.qty ?? 0;
  const last = flow.prices.at(-1);
  const far = hidden?.initial[side === "buy" ? "ask" : "bid"];
  const against = `${marketName(symbol)} ${side === "buy" ? "offer" : "bid"}`;
  const unsaved = filled === 0 ? "nothing traded" : `there was no ${against}`;
  return (
    <dl class="figures">
      {hidden && (
        <Figure
          label="The customer saved"
          tone={saved && (saved.startsWith("-") ? "bad" : "good")}
          note={saved ? `against the ${against} of ${far}` : unsaved}
        >
          {saved ? signedDollars(saved) : NONE}
        </Figure>
      )}
      <Figure label="Average price" note={hidden && `stopped at ${hidden.stop}`}>
        {filled > 0 ? averagePrice(paid, filled) : NONE}
      </Figure>
      <Figure label="Filled" note={`of ${count(qty)} to ${side}`}>
        {count(filled)}
      </Figure>
      {hidden && (
        <Figure label={`Initial ${marketName(symbol)}`} note="bid × offer">
          {hidden.initial.bid ?? NONE} × {hidden.initial.ask ?? NONE}
        </Figure>
      )}
      {own !== undefined && (
        <Figure
          label={side === "buy" ? "You sold" : "You bought"}
          note={
            mine > 0 ? `${percent(mine, filled)} of the order` : last && `the last price to trade was ${last.price}`
          }
        >
          {count(mine)}
        </Figure>
      )}
    </dl>
  );
}

function Fills({ flow: { prices, besides } }: { flow: Flow }): VNode {
  const steps = [...prices.flatMap(({ price, steps }) => steps.map((step) => ({ ...step, price }))), ...besides];
  const rows = steps.flatMap((step, i) =>
    step.fills.map((fill) => ({ step, fill, beside: i >= steps.length - besides.length })),
  );
  return (
    <Table
      label="Fills"
      rows={rows}
      columns={[
        { head: "Price", cell: ({ step }) => step.price, kind: "number" },
        { head: "Size", cell: ({ fill }) => count(fill.qty), kind: "number" },
        { head: "Firm", cell: ({ fill }) => fill.firm ?? NONE },
        { head: "Id", cell: ({ fill }) => fill.id ?? NONE },
        { head: "Step", cell: ({ step, beside }) => `${titleOf(step)}${beside ? ", not with the Agency Order" : ""}` },
        { head: "Rule", cell: ({ step }) => <code>{step.rule ?? NONE}</code> },
      ]}
    />
  );
}

/** All that can be told of one auction. */
export function StoryView({ story, own }: { story: Story; own?: string | undefined }): VNode {
  const flow = flowOf(story);
  return (
    <>
      <Headlines story={story} flow={flow} own={own} />
      <Panel
        title="Allocation"
        tools={story.filled > 0 && <span class="muted">Choose a firm to trace its contracts</span>}
      >
        <Picture story={story} own={own} />
      </Panel>
      <div class="columns">
        <Panel title="What happened">
          <div class="stack padded">
            {[...story.terms, story.ending, story.outcome].map((sentence, i) => (
              <p key={i}>{capitalized(sentence)}</p>
            ))}
          </div>
        </Panel>
        {story.filled > 0 && (
          <Panel title="Fills">
            <Fills flow={flow} />
          </Panel>
        )}
      </div>
    </>
  );
}
