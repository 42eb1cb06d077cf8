import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Compared, Outcome } from "../../explain/tally.ts";
import type { Rulebook } from "../../protocol/settings.ts";
import { EventList } from "../auction/event-list.tsx";
import { Picture } from "../auction/picture.tsx";
import type { Story } from "../auction/story.ts";
import { StoryView } from "../auction/story-view.tsx";
import { count, instrumentName, NONE, RULEBOOKS, signedDollars, words } from "../format.ts";
import { Segments, SelectField } from "../ui/fields.tsx";
import { Panel, Tag } from "../ui/layout.tsx";
import { Empty, Notice } from "../ui/states.tsx";
import { type Column, Table } from "../ui/table.tsx";
import type { Results, Run } from "./run.ts";

const REJECTIONS = 5;
const ORDERS = 200;

/** By its Agency Order, since an auction's number depends on which crosses a rulebook has accepted. */
function labelOf({ hidden, symbol }: Story): string {
  return `${hidden?.firm} ${hidden?.id}, in ${instrumentName(symbol)}`;
}

function Rejections({ run }: { run: Run }): VNode | null {
  // A cross is rejected once for the Agency Order and once for each contra, for one reason.
  const all = run.events.filter((event) => event.type === "rejected");
  const reasons = [...Map.groupBy(all, ({ at, firm, message }) => `${at}\n${firm}\n${message}`).values()];
  if (reasons.length === 0) return null;
  return (
    <div class="stack rejections">
      {reasons.slice(0, REJECTIONS).map(([first], i) => (
        <Notice key={i} tone="warn">
          <strong>
            {first?.firm} {first?.id} rejected:
          </strong>{" "}
          {first?.message} <small class="muted">{first?.rule && `Rule ${first.rule}`}</small>
        </Notice>
      ))}
      {reasons.length > REJECTIONS && <p class="muted">And {count(reasons.length - REJECTIONS)} more rejections.</p>}
    </div>
  );
}

function NoAuction(): VNode {
  return <Empty title="No auction ran">One starts when a cross is accepted.</Empty>;
}

function Got({ outcome }: { outcome: Outcome | undefined }): VNode {
  const { qty = 0, averagePrice, contractsGained = 0, dollarsGained = "0.00" } = outcome ?? {};
  return (
    <>
      {contractsGained !== 0 && (
        <Tag tone={contractsGained > 0 ? "good" : "bad"}>
          {contractsGained > 0 ? "+" : "−"}
          {count(Math.abs(contractsGained))}
        </Tag>
      )}{" "}
      {dollarsGained !== "0.00" && (
        <Tag tone={dollarsGained.startsWith("-") ? "bad" : "good"}>{signedDollars(dollarsGained)}</Tag>
      )}{" "}
      {qty > 0 ? `${count(qty)} at ${averagePrice}` : NONE}
    </>
  );
}

function Comparison({ runs, orders }: Results): VNode {
  const several = orders.some(({ symbol }) => symbol !== orders[0]?.symbol);
  const columns: Column<Compared>[] = [
    { head: "Firm", cell: ({ firm }) => <strong>{firm}</strong> },
    ...runs.map(({ rulebook }, i): Column<Compared> => {
      return { head: RULEBOOKS[rulebook].name, cell: ({ outcomes }) => <Got outcome={outcomes[i]} />, kind: "number" };
    }),
  ];
  const order = ({ side, id, symbol }: Compared): VNode => (
    <>
      <span class={side}>{words(side)}</span>{" "}
      <span class="muted">{several ? `${id}, ${instrumentName(symbol)}` : id}</span>
    </>
  );
  const cut = orders.length > ORDERS ? `The first ${ORDERS} of ${count(orders.length)} orders. ` : "";
  return (
    <Panel
      title="Who got what"
      class="log"
      tools={
        <span class="muted">
          {cut}Gains and losses are against {RULEBOOKS.cboe.name}
        </span>
      }
    >
      {orders.length === 0 ? (
        <Empty title="Nothing traded under any rulebook" />
      ) : (
        <Table
          label="Who got what"
          rows={orders.slice(0, ORDERS)}
          columns={columns.toSpliced(1, 0, { head: "Order", cell: order })}
        />
      )}
    </Panel>
  );
}

function Beside({ run, story }: { run: Run; story: Story | undefined }): VNode {
  const { name, rule } = RULEBOOKS[run.rulebook];
  const saved = story?.saved && (
    <Tag tone={story.saved.startsWith("-") ? "bad" : "good"}>Saved {signedDollars(story.saved)}</Tag>
  );
  return (
    <Panel title={name} tools={saved ?? <code class="muted">{rule}</code>}>
      <Rejections run={run} />
      {story ? <Picture story={story} thickness={110} /> : <NoAuction />}
    </Panel>
  );
}

export function ResultsView({ results }: { results: Results }): VNode {
  const { runs } = results;
  const [view, setView] = useState<Rulebook | "all">("all");
  const [wanted, setWanted] = useState("");
  const labels = [...new Set(runs.flatMap(({ stories }) => stories.map(labelOf)))];
  const label = labels.includes(wanted) ? wanted : (labels[0] ?? "");
  const storyOf = ({ stories }: Run): Story | undefined => stories.find((story) => labelOf(story) === label);
  const chosen = runs.find(({ rulebook }) => rulebook === view);
  const story = chosen && storyOf(chosen);
  return (
    <>
      <div class="page-head">
        <Segments
          label="Rulebook to show"
          options={["all", ...runs.map(({ rulebook }) => rulebook)]}
          nameOf={(each) => (each === "all" ? "Side by side" : RULEBOOKS[each].name)}
          value={view}
          set={setView}
        />
        {labels.length > 1 && (
          <SelectField label="Auction to show" options={labels} nameOf={String} value={label} set={setWanted} />
        )}
      </div>
      {chosen ? (
        <>
          <Rejections run={chosen} />
          {story ? <StoryView story={story} /> : <NoAuction />}
          <EventList events={chosen.events} start={0} />
        </>
      ) : (
        <>
          <div class="side-by-side">
            {runs.map((run) => (
              <Beside key={run.rulebook} run={run} story={storyOf(run)} />
            ))}
          </div>
          <Comparison {...results} />
        </>
      )}
    </>
  );
}
