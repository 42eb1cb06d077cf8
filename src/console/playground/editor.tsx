import type { VNode } from "preact";
import type { Bound } from "../ui/fields.tsx";

/** A text area with line numbers. It grows with its text, so the numbers and the lines scroll as one. */
export function Editor({ value, set, faultyLine }: Bound<string> & { faultyLine: number | undefined }): VNode {
  const lines = value.split("\n");
  return (
    <div class="editor">
      <div class="gutter" aria-hidden="true">
        {lines.map((_, i) => (
          <div key={i} class={i + 1 === faultyLine ? "faulty" : ""}>
            {i + 1}
          </div>
        ))}
      </div>
      <textarea
        aria-label="Scenario text"
        aria-invalid={faultyLine !== undefined}
        value={value}
        rows={lines.length}
        cols={lines.reduce((widest, line) => Math.max(widest, line.length), 0) + 2}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        onInput={(event) => set(event.currentTarget.value)}
      />
    </div>
  );
}
