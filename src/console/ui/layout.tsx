import type { ComponentChildren, VNode } from "preact";
import { useEffect } from "preact/hooks";

interface HeadProps {
  title: string;
  /** A line below the title. */
  note?: ComponentChildren;
  /** Controls beside it. */
  children?: ComponentChildren;
}

export function PageHead({ title, note, children }: HeadProps): VNode {
  useEffect(() => {
    document.title = `${title} · Betterfill`;
  }, [title]);
  return (
    <div class="page-head">
      <div>
        <h1>{title}</h1>
        {note && <p class="muted">{note}</p>}
      </div>
      {children && <div class="row">{children}</div>}
    </div>
  );
}

interface PanelProps {
  title: string;
  class?: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, class: name = "", tools, children }: PanelProps): VNode {
  return (
    <section class={`panel ${name}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools && <div class="row">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

interface FigureProps {
  label: string;
  note?: ComponentChildren;
  tone?: string | undefined;
  children: ComponentChildren;
}

/** One headline number, within a `dl` of class `figures`. */
export function Figure({ label, note, tone, children }: FigureProps): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd class={`value ${tone ?? ""}`}>{children}</dd>
      {note && <dd class="muted">{note}</dd>}
    </div>
  );
}

export function Tag({ tone = "", children }: { tone?: string; children: ComponentChildren }): VNode {
  return <span class={`tag ${tone}`}>{children}</span>;
}
