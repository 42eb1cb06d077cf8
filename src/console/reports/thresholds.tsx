import type { VNode } from "preact";
import { validator } from "../../protocol/validate.ts";
import { type Thresholds, thresholds } from "../../report/schema.ts";
import { TextField } from "../ui/fields.tsx";
import { Form, useDraft, whole } from "../ui/form.tsx";
import { Panel } from "../ui/layout.tsx";

const check = validator(thresholds);

const LABELS: Record<keyof Thresholds, string> = {
  splitQty: "Split order: largest piece",
  splitOrders: "Split order: pieces in a run",
  splitGapMs: "Split order: longest gap, in ms",
  earlyEndings: "Early endings: least number",
  earlyPercent: "Early endings: least percentage",
  affiliatedCrosses: "Affiliated crosses: least number",
  principalTrades: "Principal trades: least number",
  exposureMs: "Principal trades: exposure, in ms",
};

export function ThresholdsPanel({ used, apply }: { used: Thresholds; apply(next: Thresholds): void }): VNode {
  const [draft, bind] = useDraft(Object.fromEntries(Object.entries(used).map(([name, value]) => [name, `${value}`])));
  async function submit(): Promise<undefined> {
    apply(check(Object.fromEntries(Object.entries(draft).map(([name, text]) => [name, whole(text)]))));
  }
  return (
    <Panel title="Thresholds">
      <Form verb="Apply thresholds" submit={submit}>
        <div class="fields thresholds">
          {Object.entries(LABELS).map(([name, label]) => (
            <TextField key={name} label={label} mode="numeric" required {...bind(name)} />
          ))}
        </div>
      </Form>
    </Panel>
  );
}
