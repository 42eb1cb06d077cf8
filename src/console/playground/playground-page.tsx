import examples from "examples";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { ScenarioError } from "../../scenario/error.ts";
import { capitalized, messageOf } from "../format.ts";
import { href } from "../route.ts";
import { SelectField } from "../ui/fields.tsx";
import { useAction } from "../ui/form.tsx";
import { PageHead, Panel } from "../ui/layout.tsx";
import { Await, Notice } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { Editor } from "./editor.tsx";
import { pack, unpack } from "./link.ts";
import { ResultsView } from "./results.tsx";
import { loadCore, play, type Results } from "./run.ts";

const EXAMPLES = new Map(Object.entries(examples).sort(([a], [b]) => a.localeCompare(b)));
const PAUSE_MS = 200;

/** An example's title is its first comment. */
function titleOf(name: string): string {
  return /^#\s*(.+)/.exec(EXAMPLES.get(name) ?? "")?.[1] ?? (name || "Your own scenario");
}

async function scenarioOf(query: URLSearchParams): Promise<string> {
  const packed = query.get("s");
  if (packed !== null) return unpack(packed);
  const example = EXAMPLES.get(query.get("example") ?? "cboe");
  if (example === undefined) throw new Error("There is no such example.");
  return example.trimEnd();
}

/** The link holds the text itself, so it gives the same scenario even after the examples have changed. */
async function linkTo(text: string): Promise<string> {
  return new URL(`${href("playground")}?s=${await pack(text)}`, location.href).href;
}

function attempt(core: WebAssembly.Module, text: string): { results?: Results; fault?: unknown } {
  try {
    return { results: play(core, text) };
  } catch (fault) {
    return { fault };
  }
}

interface BenchProps {
  core: WebAssembly.Module;
  text: string;
  setText(text: string): void;
}

function Bench({ core, text, setText }: BenchProps): VNode {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const { results, fault } = useMemo(() => attempt(core, settled), [core, settled]);
  // The last good results stay, dimmed, while a line is half typed.
  const [last, setLast] = useState(results);
  useEffect(() => setLast((before) => results ?? before), [results]);
  const shown = results ?? last;
  const { run, outcome } = useAction();

  async function copy(): Promise<string> {
    const link = await linkTo(text);
    history.replaceState(null, "", link);
    try {
      await navigator.clipboard.writeText(link);
      return "Copied. The link holds the whole scenario.";
    } catch {
      return "The link is in the address bar. It holds the whole scenario.";
    }
  }

  const share = (
    <button type="button" onClick={() => run(copy)}>
      Copy link
    </button>
  );
  return (
    <>
      <Panel title="Scenario" tools={share}>
        <Editor value={text} set={setText} faultyLine={fault instanceof ScenarioError ? fault.line : undefined} />
      </Panel>
      {outcome}
      {fault !== undefined && <Notice tone="bad">{capitalized(messageOf(fault))}</Notice>}
      <div class={results ? "stack" : "stack outdated"} inert={!results}>
        {shown && <ResultsView results={shown} />}
      </div>
    </>
  );
}

export function PlaygroundPage({ query }: { query: URLSearchParams }): VNode {
  const core = useLoad(loadCore, []);
  const opened = useLoad(() => scenarioOf(query), [query]);
  const [edit, setEdit] = useState<{ query: URLSearchParams; text: string }>();
  const edited = edit?.query === query ? edit.text : undefined;
  const text = edited ?? opened.value;
  const example = [...EXAMPLES].find(([, each]) => each.trimEnd() === text)?.[0] ?? "";

  // The address follows each edit, so that a reload or the back button loses nothing.
  useLayoutEffect(() => {
    if (edited === undefined) return;
    let wanted = true;
    const timer = setTimeout(
      () => linkTo(edited).then((link) => wanted && history.replaceState(null, "", link)),
      PAUSE_MS,
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [edited]);

  return (
    <>
      <PageHead
        title="Playground"
        note="Edit the orders and see what each rulebook does. The engine runs in your browser."
      >
        <SelectField
          label="Example"
          options={[...(example ? [] : [""]), ...EXAMPLES.keys()]}
          nameOf={titleOf}
          value={example}
          set={(name) => location.assign(`${href("playground")}?example=${name}`)}
        />
      </PageHead>
      <Await what="the engine" loaded={core}>
        {(module) => (
          <Await what="the scenario" loaded={opened}>
            {(first) => <Bench core={module} text={text ?? first} setText={(next) => setEdit({ query, text: next })} />}
          </Await>
        )}
      </Await>
    </>
  );
}
