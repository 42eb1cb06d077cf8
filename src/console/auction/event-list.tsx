import type { VNode } from "preact";
import { rowOf } from "../../explain/event-rows.ts";
import type { SeenEvent } from "../../protocol/visibility.ts";
import { count, words } from "../format.ts";
import { Panel } from "../ui/layout.tsx";
import { Table } from "../ui/table.tsx";

const SHOWN = 1000;

/** `start` is the time from which milliseconds are counted. */
export function EventList({ events, start }: { events: readonly SeenEvent[]; start: number }): VNode {
  const rows = events.slice(0, SHOWN).map((event) => ({ ...rowOf(event), at: event.at - start }));
  const size = events.length > SHOWN ? `The first ${count(SHOWN)} of ${count(events.length)}` : count(events.length);
  return (
    <Panel title="Events" class="log" tools={<span class="muted">{size}</span>}>
      <Table
        label="Events"
        rows={rows}
        columns={[
          { head: "ms", cell: ({ at }) => at, kind: "number" },
          { head: "Event", cell: ({ what }) => <span class={what === "rejected" ? "bad" : ""}>{words(what)}</span> },
          { head: "Size", cell: ({ qty }) => qty, kind: "number" },
          { head: "Price", cell: ({ price }) => price, kind: "number" },
          { head: "Buyer", cell: ({ buy }) => buy },
          { head: "Seller", cell: ({ sell }) => sell },
          { head: "Rule", cell: ({ rule }) => <code>{rule}</code> },
          { head: "Note", cell: ({ note }) => note, kind: "text" },
        ]}
      />
    </Panel>
  );
}
