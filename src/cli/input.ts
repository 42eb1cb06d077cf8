import { open } from "node:fs/promises";
import { InvalidArgumentError, Option } from "commander";
import { keywordReader } from "../protocol/keywords.ts";
import { causeOf, EXIT, Failure } from "./failure.ts";
import { Progress } from "./progress.ts";

/** The bytes of a file, or of standard input for `-`, with a progress bar if reading them takes long. */
export async function* readInput(path: string): AsyncGenerator<Uint8Array> {
  let progress: Progress | undefined;
  try {
    const file = path === "-" ? undefined : await open(path);
    progress = new Progress((await file?.stat())?.size ?? 0);
    for await (const chunk of file?.createReadStream() ?? process.stdin) {
      yield chunk;
      progress.add(chunk.length);
    }
  } catch (error) {
    throw new Failure(`cannot read ${path === "-" ? "standard input" : path}: ${causeOf(error)}`, EXIT.input);
  } finally {
    progress?.clear();
  }
}

/** Fidelity's symbols, such as -XYZ270115C50, would be taken for options. They mean the same without the dash. */
export function withoutDash(argument: string): string {
  return argument.replace(/^-(?=[A-Z\d][A-Z\d.]*\d{6}[CP][\d.]+$)/i, "");
}

/** An option that takes one of `words`, in any letter case as files and the service do. */
export function keywordOption(flags: string, description: string, words: readonly string[]): Option {
  const read = keywordReader(words);
  return new Option(flags, description).choices(words).argParser((text) => {
    const word = read(text);
    if (word === undefined) throw new InvalidArgumentError(`Allowed choices are ${words.join(", ")}.`);
    return word;
  });
}
