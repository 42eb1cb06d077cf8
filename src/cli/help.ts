/** The end of a command's help. Each example is given without the program's name. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  betterfill ${line}`).join("\n")}`;
}
