import type { Command } from "commander";
import type { Client, Stream, StreamOptions, StreamState } from "../../client/index.ts";
import { readRoot } from "../../protocol/symbol.ts";
import { EXIT, Failure } from "../failure.ts";
import { examples } from "../help.ts";
import { printable } from "../output.ts";
import { interruption, type ServiceOptions, withClient, withServiceOptions } from "./connect.ts";
import { printer } from "./printer.ts";

interface WatchOptions extends ServiceOptions {
  all?: boolean;
  history?: boolean;
}

/** Tells of the connection on standard error, which leaves standard output to the events. */
function narration(name: string): StreamOptions {
  let last: StreamState = "connecting";
  return {
    signal: interruption(),
    onState(state): void {
      if (state === last) return;
      if (state === "reconnecting") console.error("The connection was lost; reconnecting.");
      if (state === "open")
        console.error(last === "connecting" ? `Watching ${name} (Ctrl-C stops).` : "Connected again.");
      last = state;
    },
    onGap: () => console.error("The stream could not resume. What was missed is in the instruments' histories."),
  };
}

function open(client: Client, name: string, { history }: WatchOptions): Stream {
  const className = readRoot(name);
  const options = narration(printable(className ?? name));
  if (className === undefined) return client.stream(name, { ...options, after: history ? 0 : undefined });
  if (history) throw new Failure("--history takes a series or a strategy, not a class", EXIT.usage);
  return client.classStream(className, { ...options, notices: true });
}

function watch(name: string, options: WatchOptions): Promise<void> {
  const print = printer(options);
  return withClient(options, async (client) => {
    for await (const event of open(client, name, options)) await print([event]);
  });
}

export function addWatch(program: Command): void {
  withServiceOptions(program.command("watch"))
    .summary("follow a class on a live service")
    .description("Print a class's events as they happen, as far as your key may see them. It resumes by itself.")
    .argument("<class>", "a class, or the symbol of one series or strategy")
    .option("--all", "put every event in the table, market data too")
    .option("--history", "begin with the first event of the series or strategy")
    .option("--json", "print every event as JSON Lines")
    .addHelpText(
      "after",
      examples("watch XYZ", "watch XYZ --json --url https://venue.example", "watch .XYZ270115C50 --history"),
    )
    .action(watch);
}
