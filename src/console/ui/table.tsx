import type { ComponentChildren, Key, VNode } from "preact";

export interface Column<T> {
  head: string;
  cell(row: T): ComponentChildren;
  /** `number` aligns to the right; `text` and `brief` may wrap, and `text` keeps room for a sentence. */
  kind?: "number" | "text" | "brief";
}

interface TableProps<T> {
  label: string;
  columns: Column<T>[];
  rows: readonly T[];
  keyOf?(row: T): Key;
}

/** An area that scrolls, by keyboard too. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari scrolls by keyboard only what can take the focus
    <section class="scroller" aria-label={`${label}, scrollable`} tabIndex={0}>
      {children}
    </section>
  );
}

export function Table<T>({ label, columns, rows, keyOf }: TableProps<T>): VNode {
  return (
    <Scroller label={label}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ head, kind }) => (
              <th key={head} scope="col" class={kind}>
                {head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={keyOf?.(row) ?? i}>
              {columns.map(({ head, cell, kind }) => (
                <td key={head} class={kind}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}
