import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { causeOf, EXIT, Failure } from "../failure.ts";
import { KEY_VARIABLE, serviceVariables, writeConfig } from "./config.ts";
import { keptKey, lockFolder } from "./folder.ts";
import { Log } from "./log.ts";
import { spawnWorkerd } from "./workerd.ts";

export interface ServerOptions {
  /** The folder for everything stored. It is made if it is missing. */
  data: string;
  /** 0, the default, takes a free port. */
  port?: number;
  /** By default from the environment, or else kept in the folder. */
  operatorKey?: string;
  /** Variables for the Worker, over those of wrangler.toml and the environment. */
  vars?: Record<string, string>;
}

export interface Server {
  /** Such as `http://127.0.0.1:8787`. */
  url: string;
  operatorKey: string;
  logFile: string;
  /** workerd's process id. */
  pid: number;
  /** Settles once the port and the folder are free, with the signal or the exit code that ended workerd. */
  ended: Promise<string | number>;
  /** Lets requests under way finish, for a short while. */
  stop(): Promise<void>;
}

const HOST = "127.0.0.1";
/** workerd waits for every connection to close, which an open stream never does. */
const DRAIN_MS = 1500;

export class PortInUse extends Failure {}

function startFault(log: string, port: number): Failure {
  const advice = "choose another with --port";
  if (/address already in use|only one usage/i.test(log)) {
    return new PortInUse(`port ${port} is in use; ${advice}`, EXIT.service);
  }
  const denied = /bind.*permission denied/i.test(log);
  return new Failure(
    denied ? `port ${port} is not open to this user; ${advice}` : `workerd did not start:\n${log}`,
    EXIT.service,
  );
}

async function start(folder: string, options: ServerOptions, undo: (() => void)[]): Promise<Server> {
  const { port = 0 } = options;
  mkdirSync(join(folder, "objects"), { recursive: true, mode: 0o700 });
  undo.push(await lockFolder(folder));
  const vars = { ...serviceVariables(process.env), ...options.vars };
  const operatorKey = options.operatorKey ?? vars[KEY_VARIABLE] ?? keptKey(folder);
  vars[KEY_VARIABLE] = operatorKey;
  const config = writeConfig(join(folder, "runtime"), Object.keys(vars));
  const log = new Log(join(folder, "service.log"));
  undo.push(() => log.close());
  const workerd = spawnWorkerd(
    [config, `--socket-addr=http=${HOST}:${port}`, `--directory-path=objects=${join(folder, "objects")}`],
    { ...process.env, ...vars },
    log.descriptor,
  );
  const bound = await workerd.listening;
  if (bound === undefined) throw startFault(log.tail() || String(await workerd.ended), port);
  const ended = workerd.ended.finally(() => {
    for (const step of undo) step();
  });
  return {
    url: `http://${HOST}:${bound}`,
    operatorKey,
    logFile: log.path,
    pid: workerd.process.pid ?? 0,
    ended,
    async stop(): Promise<void> {
      workerd.process.kill("SIGTERM");
      const timer = setTimeout(() => workerd.process.kill("SIGKILL"), DRAIN_MS);
      await ended;
      clearTimeout(timer);
    },
  };
}

/**
 * Runs the built Worker on workerd, on loopback, with its objects on disk. It ends when this process does.
 *
 * @example
 * const server = await startServer({ data: await mkdtemp(join(tmpdir(), "betterfill-")) });
 * await fetch(`${server.url}/health`);
 * await server.stop();
 */
export async function startServer(options: ServerOptions): Promise<Server> {
  const undo: (() => void)[] = [];
  try {
    return await start(resolve(options.data), options, undo);
  } catch (error) {
    for (const step of undo) step();
    const { path } = error as NodeJS.ErrnoException;
    throw path === undefined ? error : new Failure(`cannot use ${path}: ${causeOf(error)}`, EXIT.service);
  }
}
