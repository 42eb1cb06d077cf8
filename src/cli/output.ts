import { clearProgress } from "./progress.ts";

/** Writes to standard output, and waits if the reader has fallen behind. */
export async function write(text: string): Promise<void> {
  if (text === "") return;
  if (process.stdout.isTTY) clearProgress();
  if (!process.stdout.write(text)) await new Promise((resolve) => process.stdout.once("drain", resolve));
}

export function jsonLine(value: unknown): string {
  return `${JSON.stringify(value)}\n`;
}

/** A user's text with nothing in it that a terminal would obey, such as an escape or a change of direction. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u${char.codePointAt(0)?.toString(16).padStart(4, "0")}`,
  );
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32 };
export type Style = keyof typeof STYLES;

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
const coloured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY && TERM !== "dumb");

export function styled(style: Style | undefined, text: string): string {
  return style && coloured ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}
