// The memory and the disk that a running workerd has taken.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** The largest resident size so far, on a system that tells it. */
export function peakBytes(pid: number): number | undefined {
  const file = `/proc/${pid}/status`;
  const kibibytes = existsSync(file) ? /^VmHWM:\s*(\d+) kB/m.exec(readFileSync(file, "utf8"))?.[1] : undefined;
  return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
}

/** Write-ahead logs count. One may vanish meanwhile, when workerd closes an idle object. */
export function bytesUnder(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0);
}
