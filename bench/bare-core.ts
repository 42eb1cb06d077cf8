import { Out, RECORD_WORDS, TYPE_MASK } from "../assembly/abi.ts";
import { Core } from "../src/engine/core.ts";
import { configureCore } from "../src/engine/core-settings.ts";
import { type ClassChange, changeSettings } from "../src/protocol/settings.ts";
import { coreModule } from "../src/wasm/file.ts";

const BATCH_WORDS = 256 * RECORD_WORDS;

export const PRICE_TIME: Omit<ClassChange, "name"> = { allocation: "priceTime", overlays: [] };

/** The shipped WASM with no host around it: records in, records out. */
export class BareCore {
  readonly core = new Core(coreModule());
  readonly #input = this.core.wasm.reserveInput(BATCH_WORDS / RECORD_WORDS) >>> 2;

  get bytes(): number {
    return this.core.wasm.memory.buffer.byteLength;
  }

  /** Of the orders that the last batch finished. */
  get finishedKeys(): Int32Array {
    const { words, wasm } = this.core;
    const [data = 0, length = 0] = words.subarray(wasm.finishedVector() >>> 2);
    return words.subarray(data >>> 2, (data >>> 2) + length);
  }

  newSeries(change: Omit<ClassChange, "name"> = PRICE_TIME): number {
    const handle = this.core.wasm.newInstrument();
    configureCore(this.core, handle, changeSettings(undefined, { name: "XYZ", ...change }), undefined);
    return handle;
  }

  /** Runs the records a batch at a time. `read` is given the index in `core.words` of each event record. */
  run(handle: number, records: Int32Array, now = 0, read?: (type: Out, at: number) => void): void {
    const { core } = this;
    for (let from = 0; from === 0 || from < records.length; from += BATCH_WORDS) {
      const batch = records.subarray(from, from + BATCH_WORDS);
      core.words.set(batch, this.#input);
      core.wasm.execute(handle, batch.length / RECORD_WORDS, now);
      if (read === undefined) continue;
      core.locateOutput();
      for (let at = core.outputStart; at < core.outputEnd; at += RECORD_WORDS) {
        const type = (core.words[at] as number) & TYPE_MASK;
        if (type === Out.refused) throw new Error(`the core refused a command: ${core.words.subarray(at, at + 6)}`);
        read(type, at);
      }
    }
  }
}

/** Pads each command to a whole record. */
export function recordsOf(commands: readonly (readonly number[])[]): Int32Array {
  const records = new Int32Array(commands.length * RECORD_WORDS);
  for (const [i, words] of commands.entries()) records.set(words, i * RECORD_WORDS);
  return records;
}
