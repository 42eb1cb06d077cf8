import { type ChildProcess, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";

/**
 * Becomes workerd, and leaves behind a shell that waits on a pipe from this process. If the pipe closes with nothing
 * said, this process was killed, and the shell kills workerd. Windows ends a dead process's children by itself.
 * Each Durable Object keeps files open, so the limit on open files goes as high as it may.
 */
const TETHER = `(trap '' HUP INT TERM; read -r _ <&4 || kill -9 $$) >/dev/null 2>&1 3>&- &
ulimit -n "$(ulimit -H -n)" 2>/dev/null
exec "$0" "$@" 4>&-`;

export interface Workerd {
  process: ChildProcess;
  /** The port, once it listens; `undefined` if it ends first. */
  listening: Promise<number | undefined>;
  /** How it ended: a signal's name, or an exit code. */
  ended: Promise<string | number>;
}

export function spawnWorkerd(options: string[], env: NodeJS.ProcessEnv, log: number): Workerd {
  const binary: string = createRequire(import.meta.url)("workerd").default;
  const args = ["serve", ...options, "--control-fd=3"];
  const [command, ...rest] = process.platform === "win32" ? [binary] : ["/bin/sh", "-c", TETHER, binary];
  const child = spawn(command ?? binary, [...rest, ...args], { env, stdio: ["ignore", log, log, "pipe", "pipe"] });
  const [control, tether] = child.stdio.slice(3) as [Duplex, Duplex];
  const ended = new Promise<string | number>((resolve) => {
    child.once("error", (error) => resolve(error.message));
    child.once("exit", (code, signal) => resolve(signal ?? code ?? 0));
  });
  // The waiting shell may be gone already, if its whole process group was killed.
  tether.on("error", () => {});
  void ended.then(() => tether.end("\n"));
  const listening = new Promise<number | undefined>((resolve) => {
    createInterface({ input: control }).on("line", (line) => {
      const { event, port } = JSON.parse(line) as { event: string; port?: number };
      if (event === "listen") resolve(port);
    });
    void ended.then(() => resolve(undefined));
  });
  return { process: child, listening, ended };
}
