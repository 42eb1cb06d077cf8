import type { VNode } from "preact";
import type { ClassInfo, Status } from "../../client/index.ts";
import type { Phase } from "../../protocol/fields.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { words } from "../format.ts";
import { href } from "../route.ts";
import { type Session, submit } from "../session.ts";
import { ONCE, useAction } from "../ui/form.tsx";
import { Panel, Tag } from "../ui/layout.tsx";

function isTrading(phase: Phase): boolean {
  return phase === "regular" || phase === "global" || phase === "curb";
}

export function PhaseTag({ phase }: { phase: Phase }): VNode {
  return <Tag tone={isTrading(phase) ? "good" : phase === "halted" ? "bad" : "warn"}>{words(phase)}</Tag>;
}

interface HaltsProps {
  session: Session;
  info: ClassInfo;
  status: Status;
  /** Called once the class's phase has changed. */
  changed(): void;
}

export function Halts({ session, info, status, changed }: HaltsProps): VNode {
  const { run, outcome } = useAction();
  const resumed = isTrading(info.phase) ? info.phase : "regular";

  const control = (name: string, target: object, phase: Phase): VNode => {
    const halting = isTrading(phase);
    async function send(): Promise<string> {
      await submit(session, { type: "phase", ...target, phase: halting ? "halted" : resumed });
      changed();
      return `${halting ? "Halted" : "Resumed"} ${name}.`;
    }
    return (
      <div class="line">
        <button type="button" class={halting ? "bad" : "good"} {...ONCE} onClick={() => run(send)}>
          {halting ? "Halt" : "Resume"} {name}
        </button>
        <PhaseTag phase={phase} />
      </div>
    );
  };

  return (
    <Panel title="Operator" tools={<a href={href("settings", info.name)}>Class settings</a>}>
      <div class="stack padded">
        {control(`this ${kindOf(status.symbol)}`, { symbol: status.symbol }, status.phase)}
        {control(`all of ${info.name}`, { class: info.name }, info.phase)}
        <p class="muted">A halt ends running auctions at once. Resting orders stay.</p>
        {outcome}
      </div>
    </Panel>
  );
}
