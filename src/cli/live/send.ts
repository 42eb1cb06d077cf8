import { stat } from "node:fs/promises";
import type { Command } from "commander";
import { type Client, type Result, ServiceError } from "../../client/index.ts";
import { counted } from "../../explain/words.ts";
import { readScenario, readScenarioBatches } from "../../scenario/read.ts";
import { EXIT, Failure } from "../failure.ts";
import { examples } from "../help.ts";
import { readInput } from "../input.ts";
import { printable } from "../output.ts";
import { asFailure, connect, interruption, type ServiceOptions, withClient, withServiceOptions } from "./connect.ts";
import { printer } from "./printer.ts";
import { Pace } from "./send/pace.ts";
import { type Parcel, type ParcelSizes, parcelSizes, parcels } from "./send/parcels.ts";
import { readAhead } from "./send/read-ahead.ts";
import { Senders } from "./send/senders.ts";
import { Transcript } from "./send/transcript.ts";
import { Translation } from "./send/translation.ts";

interface SendOptions extends ServiceOptions {
  all?: boolean;
  fast?: boolean;
  idPrefix?: string;
}

/** With an object for each series, a request of thousands of away quotes can outlast the client's usual wait. */
const LARGE_PARCEL_MS = 120_000;
const INTERRUPTED = 130;

/** A live service cannot take back half a scenario, so a file is read through, and its keys made, before it is played. */
async function rehearse(file: string, senders: Senders): Promise<void> {
  if (file === "-" || !(await stat(file).catch(() => undefined))?.isFile()) return;
  const pace = new Pace(true);
  const noWait = AbortSignal.abort();
  for await (const { command, line } of readScenario(readInput(file))) {
    await pace.until(command.at, line, noWait);
    await senders.of(command, line);
  }
}

function failureAt(line: number, error: unknown): unknown {
  const doubt = error instanceof ServiceError && error.maybeDone ? ", which may have been carried out" : "";
  return asFailure(error, `line ${line}${doubt}: `);
}

class Play {
  readonly #counts = { sent: 0, rejected: 0, repeated: 0, late: 0 };
  /** By class, from its last `class` command. */
  readonly #warnings = new Map<string, string | undefined>();
  readonly #client: Client;
  /** The same key, with a longer wait for an answer. */
  readonly #patientClient: Client;
  readonly #senders: Senders;
  readonly #transcript: Transcript;
  readonly #translation: Translation;
  readonly #pace: Pace;
  readonly #signal: AbortSignal;

  constructor(client: Client, senders: Senders, options: SendOptions, signal: AbortSignal) {
    this.#client = client;
    this.#patientClient = connect(options, LARGE_PARCEL_MS);
    this.#senders = senders;
    this.#transcript = new Transcript(client, printer(options));
    this.#translation = new Translation(options.idPrefix);
    this.#pace = new Pace(options.fast ?? false);
    this.#signal = signal;
  }

  async play(file: string, sizes: ParcelSizes): Promise<void> {
    try {
      for await (const lines of readAhead(readScenarioBatches(readInput(file)), sizes.away)) {
        await this.#senders.prepare(lines.map(({ command }) => command));
        for (const parcel of parcels(lines, sizes)) await this.#send(parcel, parcel.length > sizes.firm);
      }
      await this.#pace.untilAuctionsEnd(this.#signal);
    } catch (error) {
      // What has happened so far is still shown, if the service can tell.
      await this.#transcript.finish().catch(() => {});
      throw error;
    }
    await this.#transcript.finish();
  }

  get warnings(): string[] {
    return [...this.#warnings.values()].filter((warning) => warning !== undefined);
  }

  summary(): string {
    const { sent, rejected, repeated, late } = this.#counts;
    const again = ` ${repeated} had been sent before and changed nothing; --id-prefix makes them new.`;
    const missed = ` ${late} came too late for the auction period that they were timed in; aim.periodMs can be up to 1000.`;
    return `Sent ${counted(sent, "command")}; ${rejected} rejected.${repeated > 0 ? again : ""}${late > 0 ? missed : ""}`;
  }

  async #send(parcel: Parcel, isLarge: boolean): Promise<void> {
    const [{ command, line }] = parcel;
    const sender = await this.#senders.of(command, line);
    await Promise.all(
      parcel.map(({ command: each }) => "firm" in each && "symbol" in each && this.#transcript.follow(each.symbol)),
    );
    await this.#pace.until(command.at, line, this.#signal);
    if (this.#signal.aborted) throw new Failure(`stopped before line ${line}`, INTERRUPTED);
    const commands = parcel.map((each) => this.#translation.live(each.command));
    // Only away quotes make a large parcel, and they always go with the user's own key.
    const { events, results } = await (isLarge ? this.#patientClient : sender)
      .send(commands)
      .catch((error: unknown) => {
        throw failureAt(line, error);
      });
    let next = 0;
    for (const { count } of results) {
      const first = count > 0 ? events[next] : undefined;
      if (first && this.#pace.wasLate(first)) this.#counts.late++;
      next += count;
    }
    if (command.type === "class") this.#warnings.set(command.name, results[0]?.warning);
    this.#pace.answered(events);
    this.#translation.learn(events);
    await this.#transcript.add(events, sender === this.#client);
    for (const [i, result] of results.entries()) this.#count(result, parcel[i]?.line ?? line);
  }

  #count({ status, repeat }: Result, line: number): void {
    if (status === "unknown" || status === "skipped") {
      throw new Failure(`line ${line}, which may have been carried out: its instrument did not answer`, EXIT.service);
    }
    this.#counts.sent++;
    if (status === "rejected") this.#counts.rejected++;
    if (repeat) this.#counts.repeated++;
  }
}

function send(file: string, options: SendOptions): Promise<void> {
  return withClient(options, async (client) => {
    const [me, limits] = await Promise.all([client.me(), client.limits()]);
    const senders = new Senders(client, me, options);
    const play = new Play(client, senders, options, interruption());
    try {
      await rehearse(file, senders);
      await play.play(file, parcelSizes(limits));
      for (const warning of play.warnings) console.error(printable(`Warning: ${warning}`));
      console.error(play.summary());
    } finally {
      // A read ahead on an open pipe would keep the program from ending.
      if (file === "-") process.stdin.destroy();
      await senders.revoke();
    }
  });
}

export function addSend(program: Command): void {
  withServiceOptions(program.command("send"))
    .summary("play a scenario against a live service")
    .description(
      "Send a scenario's commands in real time, and print what happens. The operator's key plays every firm's part.",
    )
    .argument("<file>", "JSON Lines, a JSON array or CSV; - for standard input")
    .option("--fast", "skip the waits between lines while no auction runs")
    .option("--id-prefix <text>", "put this before every id, to play a file again")
    .option("--all", "put every event in the table, market data too")
    .option("--json", "print every event as JSON Lines")
    .addHelpText("after", examples("send auction.jsonl", "send auction.jsonl --id-prefix second-", "send - --json"))
    .action(send);
}
