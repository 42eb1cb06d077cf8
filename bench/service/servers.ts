// The Workers that the benchmarks run, each on bare workerd with its data in a folder of its own.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { KEY_VARIABLE, writeConfig } from "../../src/cli/server/config.ts";
import { startServer } from "../../src/cli/server/start.ts";
import { spawnWorkerd } from "../../src/cli/server/workerd.ts";
import { Client } from "../../src/client/index.ts";
import type { ClassChange } from "../../src/protocol/settings.ts";
import { builtFile } from "../../src/wasm/file.ts";

export const OPERATOR_KEY = "an-operator-key-for-benchmarks-only";
const STANDARD_ERROR = 2;

export async function inFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "betterfill-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The product, as `betterfill serve` runs it. */
export async function withService<T>(data: string, work: (url: string, pid: number) => Promise<T>): Promise<T> {
  const server = await startServer({ data, operatorKey: OPERATOR_KEY });
  try {
    return await work(server.url, server.pid);
  } finally {
    await server.stop();
  }
}

/** Another Worker under the product's configuration. Its file exports `objectClass(name)` and a default handler. */
export function withWorker<T>(file: string, work: (url: string) => Promise<T>): Promise<T> {
  return inFolder(async (folder) => {
    const { objects } = JSON.parse(readFileSync(builtFile("worker.json"), "utf8")) as {
      objects: { className: string }[];
    };
    const classes = objects.map(({ className }) => `export const ${className} = objectClass("${className}");`);
    const contents = `import { objectClass } from "./${file}"; export { default } from "./${file}"; ${classes.join("")}`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: "bench/service" },
      bundle: true,
      format: "esm",
      external: ["cloudflare:*", "node:*", "./core.wasm"],
      write: false,
    });
    const vars = { [KEY_VARIABLE]: OPERATOR_KEY, BETTERFILL_LOG: "errors" };
    const config = writeConfig(folder, Object.keys(vars));
    writeFileSync(join(folder, "worker.js"), outputFiles[0]?.contents ?? "");
    mkdirSync(join(folder, "objects"));
    const options = [config, "--socket-addr=http=127.0.0.1:0", `--directory-path=objects=${join(folder, "objects")}`];
    const workerd = spawnWorkerd(options, vars, STANDARD_ERROR);
    try {
      const port = await workerd.listening;
      if (port === undefined) throw new Error(`${file} did not start`);
      return await work(`http://127.0.0.1:${port}`);
    } finally {
      workerd.process.kill("SIGKILL");
      await workerd.ended;
    }
  });
}

/** Lists the series in a class XYZ, and gives a key for each firm. */
export async function openVenue(
  url: string,
  settings: Omit<ClassChange, "name">,
  symbols: string[],
  firms: string[],
): Promise<string[]> {
  const operator = new Client({ url, key: OPERATOR_KEY });
  await operator.send([
    { type: "class", name: "XYZ", ...settings },
    { type: "list", symbols },
  ]);
  return Promise.all(firms.map(async (firm) => (await operator.createKey({ firm })).key));
}

export function seriesAt(strike: number): string {
  return `XYZ270115C${String(strike * 1000).padStart(8, "0")}`;
}
