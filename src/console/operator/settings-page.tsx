import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ClassInfo } from "../../client/index.ts";
import { phase } from "../../protocol/fields.ts";
import type { Placement } from "../../protocol/settings.ts";
import { upperAscii } from "../../protocol/symbol.ts";
import { count, words } from "../format.ts";
import { go, href } from "../route.ts";
import { type Session, submit } from "../session.ts";
import { ClassPicker, classNamed } from "../ui/class-picker.tsx";
import { SelectField, TextField } from "../ui/fields.tsx";
import { Form } from "../ui/form.tsx";
import { PageHead, Panel } from "../ui/layout.tsx";
import { Await, Empty } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { PhaseTag } from "./halts.tsx";
import { PLACEMENT_HELP, PlacementField } from "./placement-field.tsx";
import { listed } from "./settings-draft.ts";
import { SettingsForm } from "./settings-form.tsx";

interface ChangeProps {
  session: Session;
  changed(): void;
}

function PhasePanel({ session, info, changed }: ChangeProps & { info: ClassInfo }): VNode {
  const [next, setNext] = useState(info.phase);
  async function send(): Promise<string> {
    await submit(session, { type: "phase", class: info.name, phase: next });
    changed();
    return `${info.name} is now in the phase ${words(next).toLowerCase()}.`;
  }
  return (
    <Panel title="Trading phase" tools={<PhaseTag phase={info.phase} />}>
      <Form verb="Set phase" submit={send}>
        <SelectField label={`Phase of all of ${info.name}`} options={phase.options} value={next} set={setNext} />
      </Form>
    </Panel>
  );
}

function ListingPanel({ session, info, changed }: ChangeProps & { info: ClassInfo }): VNode {
  const [text, setText] = useState("");
  async function send(): Promise<string> {
    // The padded OSI form has spaces after its root.
    const symbols = listed(text.replace(/(?<=(?:^|[\s,])\w{1,6}) +(?=\d{6}[CP])/gi, ""));
    await submit(session, { type: "list", symbols });
    changed();
    setText("");
    return `Listed ${count(symbols.length)} series.`;
  }
  return (
    <Panel title="Series" tools={<a href={href("live", info.name)}>{count(info.series)} listed</a>}>
      <Form verb="List series" submit={send}>
        <TextField
          label="Symbols, with commas between"
          placeholder={`.${info.name}270115C50`}
          required
          value={text}
          set={setText}
        />
      </Form>
    </Panel>
  );
}

function NewClassPanel({ session, changed }: ChangeProps): VNode {
  const [name, setName] = useState("");
  const [placement, setPlacement] = useState<Placement>("series");
  async function send(): Promise<undefined> {
    const wanted = upperAscii(name.trim());
    if ((await session.client.classes()).some((each) => each.name === wanted))
      throw new Error(`There is a class ${wanted} already. Choose it above to change its settings.`);
    await submit(session, { type: "class", name, placement, contraConsent: true });
    changed();
    setName("");
    setPlacement("series");
    go("settings", wanted);
  }
  return (
    <Panel title="New class">
      <Form verb="Add class" submit={send}>
        <TextField label="Name of the new class" required value={name} set={setName} />
        <PlacementField label="Placement of the new class" value={placement} set={setPlacement} />
        <p class="muted">{PLACEMENT_HELP} Choose by expiry for a class of more than 500 series.</p>
      </Form>
    </Panel>
  );
}

export function SettingsPage({ session, parts: [name] }: { session: Session; parts: string[] }): VNode {
  const classes = useLoad(() => session.client.classes(), [session, name]);
  const info = classNamed(classes.value, name);
  const props = { session, changed: classes.reload };
  return (
    <>
      <PageHead
        title="Settings"
        note="A change to anything but the placement applies at once, in every series and strategy of the class."
      >
        <ClassPicker page="settings" classes={classes.value} chosen={info} />
      </PageHead>
      <Await what="the classes" loaded={classes}>
        {() => (
          <div key={info?.name} class="with-aside roomy">
            <Panel title={info ? `Class ${info.name}` : "Class"}>
              {info ? (
                <SettingsForm session={session} settings={info.settings} />
              ) : (
                <Empty title={name === undefined ? "No class is listed yet" : `There is no class ${name}`}>
                  Add a class, and then list its series.
                </Empty>
              )}
            </Panel>
            <div class="stack">
              {info && <PhasePanel {...props} info={info} />}
              {info && <ListingPanel {...props} info={info} />}
              <NewClassPanel {...props} />
            </div>
          </div>
        )}
      </Await>
    </>
  );
}
