import type { ComponentChildren, VNode } from "preact";
import type { Bound } from "../ui/fields.tsx";

/** Past this, colours would slow the typing. */
const COLOURED_LINES = 200;

function coloured(line: string): ComponentChildren {
  if (line.trimStart().startsWith("#")) return <span class="good">{line}</span>;
  const parts = line.split(/("\w+" ?: ?)/);
  return parts.map((part, i) => (
    <span key={i} class={i % 2 === 1 ? "muted" : parts[i - 1]?.startsWith('"type"') ? "accent" : ""}>
      {part}
    </span>
  ));
}

/** A text area with line numbers and colours. It grows with its text, so that all three scroll as one. */
export function Editor({ value, set, faultyLine }: Bound<string> & { faultyLine: number | undefined }): VNode {
  const lines = value.split(/\r\n?|\n/);
  return (
    <div class="editor">
      <div class="gutter" aria-hidden="true">
        {lines.map((_, i) => (
          <div key={i} class={i + 1 === faultyLine ? "faulty" : ""}>
            {i + 1}
          </div>
        ))}
      </div>
      <div class="sheet">
        <pre aria-hidden="true">
          {lines.map((line, i) => (
            <div key={i}>{i < COLOURED_LINES ? coloured(line) : line} </div>
          ))}
        </pre>
        <textarea
          aria-label="Scenario text"
          aria-invalid={faultyLine !== undefined}
          value={value}
          wrap="off"
          spellcheck={false}
          autocapitalize="off"
          onInput={(event) => set(event.currentTarget.value)}
        />
      </div>
    </div>
  );
}
