import { type Command, Option } from "commander";
import { Client, ServiceError } from "../../client/index.ts";
import { causeOf, EXIT, Failure } from "../failure.ts";
import { KEY_VARIABLE } from "../server/config.ts";

export interface ServiceOptions {
  url: string;
  key?: string;
  json?: boolean;
}

/** Someone is waiting at a terminal, so a service that is down is reported sooner than a program would want. */
const RETRY_MS = 4000;

export function withServiceOptions(command: Command): Command {
  return command
    .addOption(new Option("--url <address>", "the service").env("BETTERFILL_URL").default("http://127.0.0.1:8787"))
    .addOption(new Option("--key <key>", `your key, or else ${KEY_VARIABLE}`).env("BETTERFILL_KEY"));
}

export function connect({ url, key }: ServiceOptions, timeoutMs?: number): Client {
  const chosen = key || process.env[KEY_VARIABLE];
  if (!chosen)
    throw new Failure("a key is needed, such as one that serve prints: set BETTERFILL_KEY, or give --key", EXIT.usage);
  try {
    return new Client({ url, key: chosen, retryMs: RETRY_MS, timeoutMs });
  } catch (error) {
    throw new Failure(causeOf(error), EXIT.usage);
  }
}

/** Gives the service's refusal its exit code. Any other error is left as it is. */
export function asFailure(error: unknown, where = ""): unknown {
  if (!(error instanceof ServiceError)) return error;
  const refused = error.problem !== undefined && error.problem.status < 500 && error.problem.status !== 429;
  return new Failure(where + error.message, refused ? EXIT.input : EXIT.service);
}

export async function withClient(options: ServiceOptions, work: (client: Client) => Promise<void>): Promise<void> {
  try {
    await work(connect(options));
  } catch (error) {
    throw asFailure(error);
  }
}

/** Aborts at the first Ctrl-C, so that the command can tidy up. A second one ends the program at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => controller.abort());
  return controller.signal;
}
