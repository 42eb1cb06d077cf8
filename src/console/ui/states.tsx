import type { ComponentChildren, VNode } from "preact";
import { messageOf } from "../format.ts";
import type { Loaded } from "./use-load.ts";

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="state">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Loading({ what }: { what: string }): VNode {
  return (
    <div class="state" role="status">
      <span class="spinner" />
      Loading {what}…
    </div>
  );
}

export function Notice({
  tone,
  children,
}: {
  tone: "accent" | "good" | "warn" | "bad";
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function Failed({ what, error, retry }: { what: string; error: unknown; retry(): void }): VNode {
  return (
    <div class="state" role="alert">
      <strong class="bad">Could not load {what}</strong>
      <p>{messageOf(error)}</p>
      <button type="button" onClick={retry}>
        Try again
      </button>
    </div>
  );
}

interface AwaitProps<T> {
  what: string;
  loaded: Loaded<T>;
  children(value: T): ComponentChildren;
}

/** Shows what was loaded, or else why there is nothing to show. */
export function Await<T>({ what, loaded: { value, error, reload }, children }: AwaitProps<T>): ComponentChildren {
  if (value !== undefined) return children(value);
  return error === undefined ? <Loading what={what} /> : <Failed what={what} error={error} retry={reload} />;
}
