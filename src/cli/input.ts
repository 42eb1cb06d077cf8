import { open } from "node:fs/promises";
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
