import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Quality, Report } from "../../report/schema.ts";
import { count, NONE, signedDollars } from "../format.ts";
import { Segments } from "../ui/fields.tsx";
import { Figure, Panel } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

const GROUPINGS = { byClass: "Class", byFirm: "Initiating firm", bySize: "Size" };

function percentage(value: number | undefined): string {
  return value === undefined ? NONE : `${value.toFixed(1)}%`;
}

function share(value: number | undefined): ComponentChildren {
  return (
    <>
      {percentage(value)}
      <span class="share" style={{ "--share": `${value ?? 0}%` }} />
    </>
  );
}

export function QualityFigures({ total }: { total: Quality }): VNode {
  return (
    <dl class="figures">
      <Figure
        label="Customers saved"
        tone={total.saved.startsWith("-") ? "bad" : "good"}
        note="against the Initial NBBO or SBBO"
      >
        {signedDollars(total.saved)}
      </Figure>
      <Figure label="Auctions" note={`${count(total.filled)} contracts`}>
        {count(total.auctions)}
      </Figure>
      <Figure label="Improved" note="of contracts">
        {percentage(total.improvedPercent)}
      </Figure>
      <Figure label="With a response" note="of auctions">
        {percentage(total.withResponsePercent)}
      </Figure>
      <Figure label="Initiator's share" note="of contracts">
        {percentage(total.initiatorPercent)}
      </Figure>
      <Figure label="Ended early" note="of auctions">
        {percentage(total.endedEarlyPercent)}
      </Figure>
    </dl>
  );
}

export function QualityPanel({ quality }: Pick<Report, "quality">): VNode {
  const [by, setBy] = useState<keyof typeof GROUPINGS>("byFirm");
  const grouping = <Segments label="Group by" options={["byClass", "byFirm", "bySize"]} value={by} set={setBy} />;
  return (
    <Panel title="Auction quality" class="log" tools={grouping}>
      {quality.total.auctions === 0 ? (
        <Empty title="No auction ended in this period" />
      ) : (
        <Table
          label="Auction quality"
          rows={quality[by]}
          columns={[
            { head: GROUPINGS[by], cell: ({ name }) => <strong>{name}</strong> },
            { head: "Auctions", cell: ({ auctions }) => count(auctions), kind: "number" },
            { head: "Contracts", cell: ({ filled }) => count(filled), kind: "number" },
            { head: "Saved", cell: ({ saved }) => signedDollars(saved), kind: "number" },
            { head: "Beyond the stop", cell: ({ savedOnStop }) => signedDollars(savedOnStop), kind: "number" },
            { head: "Mean improvement", cell: ({ meanImprovement }) => meanImprovement ?? NONE, kind: "number" },
            { head: "Improved", cell: (row) => share(row.improvedPercent), kind: "number" },
            { head: "With a response", cell: (row) => share(row.withResponsePercent), kind: "number" },
            { head: "Initiator's share", cell: (row) => share(row.initiatorPercent), kind: "number" },
            { head: "Ended early", cell: (row) => share(row.endedEarlyPercent), kind: "number" },
          ]}
        />
      )}
    </Panel>
  );
}
