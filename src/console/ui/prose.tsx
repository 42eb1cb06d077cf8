import type { ComponentChildren } from "preact";

/** Text with `code` in backticks. Nothing else in it is markup. */
export function Prose({ text = "" }: { text: string | undefined }): ComponentChildren {
  return text.split("`").map((part, i) => (i % 2 === 0 ? part : <code key={i}>{part}</code>));
}
