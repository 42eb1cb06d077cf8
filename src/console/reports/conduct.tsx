import type { VNode } from "preact";
import type { Evidence, Flag } from "../../report/schema.ts";
import { count, dateTime, instrumentName } from "../format.ts";
import { href } from "../route.ts";
import { Disclosure } from "../ui/disclosure.tsx";
import { Panel, Tag } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

const KINDS: Record<Flag["kind"], string> = {
  splitOrder: "Split order",
  earlyEnding: "Early endings",
  affiliatedCross: "Affiliated crosses",
  principalTrade: "Principal trades",
};

function source({ symbol, auction, seq }: Evidence): VNode | string {
  return auction === undefined ? `Event ${seq}` : <a href={href("auction", symbol, auction)}>Auction {auction}</a>;
}

function FlagEntry({ flag }: { flag: Flag }): VNode {
  const { kind, firm, summary, threshold, rule, evidence } = flag;
  const line = (
    <>
      <Tag tone="warn">{KINDS[kind]}</Tag> <strong>{firm}</strong> <span>{summary}</span>
    </>
  );
  return (
    <Disclosure class="entry short" summary={line}>
      <p class="padded">
        <strong>Threshold:</strong> {threshold} <code class="muted">{rule}</code>
        {flag.count > evidence.length && ` These are the earliest ${evidence.length} of ${count(flag.count)}.`}
      </p>
      <Table
        label="Evidence"
        rows={evidence}
        columns={[
          { head: "Evidence", cell: ({ text }) => text, kind: "text" },
          { head: "Where", cell: source },
          { head: "Instrument", cell: ({ symbol }) => instrumentName(symbol) },
          { head: "Time", cell: ({ at }) => <time class="muted">{dateTime(at)}</time> },
        ]}
      />
    </Disclosure>
  );
}

export function ConductPanel({ flags }: { flags: Flag[] }): VNode {
  return (
    <Panel title="Conduct" tools={<span class="muted">A flag is a prompt for review, not a verdict</span>}>
      {flags.length === 0 && <Empty title="Nothing is flagged">No firm reached a threshold in this period.</Empty>}
      {flags.map((flag) => (
        <FlagEntry key={[flag.kind, flag.firm, flag.group].join("\n")} flag={flag} />
      ))}
    </Panel>
  );
}
