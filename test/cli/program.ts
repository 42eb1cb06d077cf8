import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const PROGRAM = resolve("dist/cli.js");
export const SYMBOL = "XYZ270115C00050000";
export const LISTING = [
  { type: "class", name: "XYZ" },
  { type: "list", symbols: [SYMBOL] },
];

/** An environment with none of the settings that change what the program prints. */
export function plainEnv(extra = {}) {
  const kept = Object.entries(process.env).filter(([name]) => !/^(BETTERFILL_|NO_COLOR|FORCE_COLOR)/.test(name));
  return { ...Object.fromEntries(kept), ...extra };
}

export const jsonLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
export const parseLines = (text) => (text.match(/^\{.*/gm) ?? []).map((line) => JSON.parse(line));
export const example = (name) => parseLines(readFileSync(`examples/${name}.jsonl`, "utf8"));

/** Runs the built program to its end. `input` is text, or a list of commands. */
export function betterfill(args, input = "", env = {}) {
  const options = { input: Array.isArray(input) ? jsonLines(input) : input, env: plainEnv(env), maxBuffer: 1e9 };
  return spawnSync(process.execPath, [PROGRAM, ...args], { ...options, encoding: "utf8", timeout: 100_000 });
}

/** A folder that goes when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "betterfill-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Starts a command that keeps running, in a process group of its own, which is killed when the test ends. */
export function launch(command, args, options = {}) {
  const child = spawn(command, args, { env: plainEnv(), ...options, detached: true });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
      child.emit("output");
    });
  }
  const signal = (name) => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, name);
  onTestFinished(async () => {
    signal("SIGKILL");
    await closed;
  });
  /** Everything printed, once that matches `pattern`. */
  async function until(pattern) {
    while (!pattern.test(output)) {
      const ended = await Promise.race([once(child, "output").then(() => false), closed]);
      if (ended && !pattern.test(output)) throw new Error(`ended without printing ${pattern}:\n${output}`);
    }
    return output;
  }
  return { child, closed, signal, until, output: () => output };
}

/** Runs `betterfill serve` on a free port. */
export async function serve(data, env = {}) {
  const args = [PROGRAM, "serve", "--port", "0", "--data", data, "--json"];
  const running = launch(process.execPath, args, { env: plainEnv(env) });
  const [server] = parseLines(await running.until(/\}\n/));
  async function call(path, body = undefined, key = server.operatorKey) {
    const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
    const response = await fetch(server.url + path, {
      method: body ? "POST" : "GET",
      headers,
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw Object.assign(new Error(`${path}: ${text}`), { status: response.status });
    return response.headers.get("content-type")?.startsWith("application/json") ? JSON.parse(text) : text;
  }
  return { ...running, ...server, call };
}
