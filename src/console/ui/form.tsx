import type { ComponentChildren, VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { messageOf } from "../format.ts";
import type { Bound } from "./fields.tsx";
import { Notice } from "./states.tsx";

export type Bind<T> = <K extends keyof T>(key: K) => Bound<T[K]>;

/** What a form holds, and a way to tie each control to one of its fields. */
export function useDraft<T extends object>(first: T): [T, Bind<T>] {
  const [draft, setDraft] = useState(first);
  return [draft, (key) => ({ value: draft[key], set: (value) => setDraft((last) => ({ ...last, [key]: value })) })];
}

/** A blank field is left out of a command. */
export function given<T extends string>(text: T | ""): T | undefined {
  return (text.trim() as T) || undefined;
}

/** Anything but digits is passed on as it is, for the command's schema to name the fault. */
export function whole(text: string): number | string | undefined {
  return /^\s*\d+\s*$/.test(text) ? Number(text) : given(text);
}

export interface Action {
  busy: boolean;
  /** Does one thing at a time, and reports its words or its error in `outcome`. */
  run(work: () => Promise<ComponentChildren>): Promise<void>;
  outcome: VNode | undefined;
}

export function useAction(): Action {
  // Not state: a second click can come before the next render.
  const running = useRef(false);
  const [busy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<VNode>();
  async function run(work: () => Promise<ComponentChildren>): Promise<void> {
    if (running.current) return;
    running.current = true;
    setBusy(true);
    setOutcome(undefined);
    try {
      const said = await work();
      if (said) setOutcome(<Notice tone="good">{said}</Notice>);
    } catch (error) {
      setOutcome(<Notice tone="bad">{messageOf(error)}</Notice>);
    }
    running.current = false;
    setBusy(false);
  }
  return { busy, run, outcome };
}

/** A reply can come between the two clicks of a double click, or while a key is held. Neither may send again. */
function refuseRepeat(event: MouseEvent | KeyboardEvent): void {
  if ("repeat" in event ? event.repeat && event.key === "Enter" : event.detail > 1) {
    event.preventDefault();
    event.stopPropagation();
  }
}

/** For a button that sends a command. */
export const ONCE = { onClickCapture: refuseRepeat, onKeyDownCapture: refuseRepeat };

interface FormProps {
  /** The words on the button. */
  verb: string;
  tone?: string;
  submit(): Promise<ComponentChildren>;
  children: ComponentChildren;
}

export function Form({ verb, tone = "", submit, children }: FormProps): VNode {
  const { busy, run, outcome } = useAction();
  return (
    <form
      onKeyDown={refuseRepeat}
      onSubmit={(event) => {
        event.preventDefault();
        run(submit);
      }}
    >
      {children}
      <button type="submit" class={`primary ${tone}`} aria-disabled={busy} {...ONCE}>
        {verb}
      </button>
      {outcome}
    </form>
  );
}
