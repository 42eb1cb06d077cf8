import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Report, Thresholds } from "../../report/schema.ts";
import { count, dateTime } from "../format.ts";
import type { Session } from "../session.ts";
import { SelectField, TextField } from "../ui/fields.tsx";
import { given, useDraft } from "../ui/form.tsx";
import { PageHead } from "../ui/layout.tsx";
import { Await } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { AffiliationsPanel } from "./affiliations.tsx";
import { ConductPanel } from "./conduct.tsx";
import { QualityFigures, QualityPanel } from "./quality.tsx";
import { ThresholdsPanel } from "./thresholds.tsx";

function millis(localTime: string): number | undefined {
  return localTime === "" ? undefined : new Date(localTime).getTime();
}

function spanOf({ events, firstAt, lastAt }: Report): string {
  if (firstAt === undefined || lastAt === undefined) return "No events in this period.";
  return `${count(events)} events, from ${dateTime(firstAt)} to ${dateTime(lastAt)}.`;
}

export function ReportsPage({ session: { client } }: { session: Session }): VNode {
  const classes = useLoad(() => client.classes(), [client]);
  const [draft, bind] = useDraft({ class: "", from: "", to: "" });
  // A report reads whole histories, so it runs when asked for, and not at each keystroke.
  const [scope, setScope] = useState(draft);
  const [thresholds, setThresholds] = useState<Thresholds>();
  const report = useLoad(
    () => client.report({ ...thresholds, class: given(scope.class), from: millis(scope.from), to: millis(scope.to) }),
    [client, scope, thresholds],
  );
  const run = (): void => setScope({ ...draft });
  const used = thresholds ?? report.value?.conduct.thresholds;
  return (
    <>
      <PageHead title="Reports" note={report.value ? spanOf(report.value) : "Auction quality and conduct."}>
        <SelectField
          label="Class"
          options={["", ...(classes.value ?? []).map(({ name }) => name)]}
          nameOf={(name) => name || "All classes"}
          {...bind("class")}
        />
        <TextField label="From" type="datetime-local" {...bind("from")} />
        <TextField label="To" type="datetime-local" {...bind("to")} />
        <button type="button" onClick={run}>
          Run report
        </button>
      </PageHead>
      <Await what="the report" loaded={report}>
        {({ quality, conduct }) => (
          <>
            <QualityFigures total={quality.total} />
            <QualityPanel quality={quality} />
            <ConductPanel flags={conduct.flags} />
          </>
        )}
      </Await>
      <div class="columns roomy">
        {used && <ThresholdsPanel key="thresholds" used={used} apply={setThresholds} />}
        <AffiliationsPanel key="affiliations" client={client} saved={() => setScope((last) => ({ ...last }))} />
      </div>
    </>
  );
}
