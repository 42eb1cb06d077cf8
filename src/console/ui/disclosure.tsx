import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";

interface DisclosureProps {
  class?: string;
  summary: ComponentChildren;
  children: ComponentChildren;
}

/** Builds its content only while it is open, which keeps a deep tree cheap. */
export function Disclosure({ class: name, summary, children }: DisclosureProps): VNode {
  const [open, setOpen] = useState(false);
  return (
    <details class={name} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {open && children}
    </details>
  );
}
