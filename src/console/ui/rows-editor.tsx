import type { ComponentChildren, VNode } from "preact";
import type { Bound } from "./fields.tsx";
import type { Bind } from "./form.tsx";

interface RowsProps<T> extends Bound<T[]> {
  /** What a row is, such as "appointment". */
  noun: string;
  blank: T;
  /** One row's fields. */
  children(bind: Bind<T>): ComponentChildren;
}

/** A list within a form, whose rows can be added, changed and removed. */
export function RowsEditor<T>({ noun, blank, value: rows, set, children }: RowsProps<T>): VNode {
  return (
    <div class="rows">
      {rows.map((row, i) => (
        <fieldset key={i} aria-label={`${noun} ${i + 1}`}>
          {children((key) => ({ value: row[key], set: (value) => set(rows.with(i, { ...row, [key]: value })) }))}
          <button type="button" aria-label={`Remove ${noun} ${i + 1}`} onClick={() => set(rows.toSpliced(i, 1))}>
            Remove
          </button>
        </fieldset>
      ))}
      <button type="button" onClick={() => set([...rows, blank])}>
        Add {noun}
      </button>
    </div>
  );
}
