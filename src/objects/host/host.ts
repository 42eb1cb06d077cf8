import type { Entry } from "../../journal/entry.ts";
import type { Change } from "../../journal/registry-entry.ts";
import { addressedTo, type ClassWideCommand } from "../../protocol/commands.ts";
import type { Restored } from "../../protocol/http.ts";
import { onlyCancels, readerOf, weightOf } from "../../service/admit.ts";
import { type Answer, type Direct, joined, partsOf, replyOf } from "../../service/answers.ts";
import { retried } from "../../service/calls.ts";
import { limitsOf } from "../../service/env.ts";
import {
  type Effects,
  type ExportCursor,
  fromJson,
  type HostCalls,
  type Json,
  type Period,
  type Recipient,
  type Submission,
  type TradingCursor,
  type TradingPage,
  toJson,
} from "../../service/objects/host.ts";
import { RateLimit } from "../../service/rate.ts";
import { Refusal, type Reply } from "../../service/refusal.ts";
import { registryOf } from "../../service/stubs.ts";
import { History } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";
import { tradingPage } from "../journals/trading.ts";
import { send } from "../streams/readers.ts";
import type { CommandsFrame } from "../streams/server.ts";
import type { Subscription } from "../streams/subscription.ts";
import { answerAll } from "./answer.ts";
import { adoptDraft, checkUnused, discardDraft, exportPage, readDraft } from "./backup.ts";
import { admitFrame } from "./frames.ts";
import { ReadableHost } from "./reads.ts";
import type { HostState } from "./state.ts";

/** No turn decides more commands than this, so a long batch holds up an auction's end or a response only so long. */
const TURN_COMMANDS = 1000;

interface Batch extends Omit<Submission, "withEvents"> {
  /** Asked before each turn. */
  isWithdrawn?: () => boolean;
  /** Runs in the last turn, so that replies leave in order. */
  answered?: (answers: Answer[], state: HostState) => void;
}

/** The object that holds a set of instruments: one, an expiry's or a class's. */
export abstract class Host extends ReadableHost implements HostCalls {
  readonly #rate = new RateLimit();
  /** A frame that takes several turns, or one behind it. The socket's next frame must wait for it. */
  readonly #longFrames = new WeakMap<WebSocket, Promise<unknown>>();
  #restoring: Promise<unknown> = Promise.resolve();

  submit(submission: Json<Submission>): Reply<string> {
    const { withEvents, ...batch } = fromJson(submission);
    return this.answer(async () => toJson(replyOf(await this.#decide(batch), withEvents)));
  }

  push({ reader, withEvents }: Recipient, change: Change): Reply<Json<Effects>> {
    const latest = new Map<Journal, Entry[]>();
    const first = async (state: HostState): Promise<void> => {
      const { changes, lease, commit } = state;
      state.latest = latest;
      if (change.position > changes.position + 1) await lease.acquire();
      changes.take([change]);
      commit();
    };
    const work = (state: HostState): Json<Effects> => {
      state.latest = undefined;
      const events = [...state.store.journals.values()].flatMap((journal) =>
        new History(journal).ofChange(change.position, reader, latest.get(journal)),
      );
      return toJson({ count: events.length, events: withEvents ? events : [] });
    };
    return this.serve(work, { first });
  }

  massCancel(command: ClassWideCommand): Reply<void> {
    const work = ({ store, instruments, commit }: HostState): void => {
      const at = instruments.now();
      // A strategy joins its host after its legs, and must take the cancel before they do.
      for (const [symbol, journal] of [...store.journals].reverse()) {
        if (command.type !== "massCancel" || !journal.instrument.holds(command.firm)) continue;
        const own = addressedTo(symbol, command);
        if (!instruments.mustWait(journal, own, at)) instruments.execute(journal, own, at);
      }
      commit();
    };
    return this.serve(work, { cancels: "atOnce" });
  }

  renew(): Reply<void> {
    return this.serve(() => {}, { renews: true });
  }

  batches(symbol: string): Reply<number> {
    return this.read(symbol, ({ chain }) => chain.batches);
  }

  export(symbol: string, from: ExportCursor, upTo: number): Reply<{ text: string; next: ExportCursor }> {
    return this.read(symbol, (journal) => exportPage(journal, from, upTo));
  }

  trading(period: Period, cursor?: TradingCursor): Reply<Json<TradingPage>> {
    return this.serve(({ store }) => toJson(tradingPage([...store.journals.values()], period, cursor)));
  }

  /** One at a time, since they share the draft's table. */
  restore(symbol: string, bytes: ReadableStream<Uint8Array>): Reply<Restored> {
    const done = this.#restoring.then(() => this.answer(() => this.#restore(symbol, bytes)));
    this.#restoring = done;
    return done;
  }

  protected takeCommands(socket: WebSocket, subscription: Subscription, frame: CommandsFrame): Promise<void> {
    const before = this.#longFrames.get(socket);
    const answer = (): Promise<void> => this.#answerFrame(socket, subscription, frame);
    if (!before && weightOf(frame.commands) <= TURN_COMMANDS) return answer();
    const done = before ? before.then(answer) : answer();
    const settled: Promise<unknown> = done
      .catch(() => {})
      .then(() => this.#longFrames.get(socket) === settled && this.#longFrames.delete(socket));
    this.#longFrames.set(socket, settled);
    return done;
  }

  async #answerFrame(socket: WebSocket, subscription: Subscription, { ref, commands }: CommandsFrame): Promise<void> {
    const { identity } = subscription;
    let admitted: Direct[];
    try {
      const limits = limitsOf(this.env);
      this.#rate.charge(identity, limits, commands);
      admitted = admitFrame(subscription, commands, limits);
    } catch (error) {
      // A refusal keeps its place among the replies.
      this.joinGroupCommit();
      return this.turn(() => Promise.reject(error), { cancels: "atOnce" });
    }
    await this.#decide({
      reader: readerOf(identity),
      commands: partsOf(admitted),
      // The key may have been revoked while the frame waited.
      isWithdrawn: () => this.readers.isRevoked(identity),
      answered: (answers, { disconnects, instruments, commit }) => {
        if (!this.readers.isRevoked(identity))
          send(socket, { type: "reply", ref, results: joined(admitted, answers).map(({ result }) => result) });
        if (subscription.cancelOnDisconnect && !this.readers.of(socket)) disconnects.outlasted(subscription);
        disconnects.check(instruments, commit);
      },
    });
  }

  async #decide({ reader, commands, connection, isWithdrawn, answered }: Batch): Promise<Answer[]> {
    const firm = reader.role === "firm" ? reader.firm : undefined;
    let answers: Answer[] = [];
    for (let start = 0; start === 0 || start < commands.length; start += TURN_COMMANDS) {
      const some = commands.slice(start, start + TURN_COMMANDS);
      const work = (state: HostState): void => {
        // A call outlives a gateway that dies, and its quotes must not come in behind the cancel for their connection.
        if (firm && connection && state.changes.hasEnded(firm, connection))
          throw new Refusal(503, "unavailable", "the connection ended while its commands waited");
        if (!isWithdrawn?.()) answers = answers.concat(answerAll(state, reader, some, limitsOf(this.env)));
        if (start + TURN_COMMANDS >= commands.length) answered?.(answers, state);
      };
      this.joinGroupCommit();
      await this.turn(work, {
        firm,
        symbols: some.map(({ symbol }) => symbol),
        cancels: onlyCancels(commands) ? "ifUnanswered" : undefined,
        market: "decides",
      });
    }
    return answers;
  }

  async #restore(symbol: string, bytes: ReadableStream<Uint8Array>): Promise<Restored> {
    const { storage } = this.ctx;
    const options = { symbols: [symbol] };
    const name = await this.turn(({ instruments }) => {
      const journal = instruments.journalOf(symbol);
      checkUnused(journal);
      return journal.instrument.settings?.name ?? "";
    }, options);
    try {
      const draft = await readDraft(storage, symbol, bytes);
      if (draft.class !== name || draft.position > (await retried(() => registryOf(this.env).position(name)))) {
        const detail =
          "the journal has changes to its class that the registry lacks; restore a registry exported after it";
        throw new Refusal(409, "conflict", detail);
      }
      await this.turn(async (state) => {
        checkUnused(state.instruments.journalOf(symbol));
        await state.lease.giveUp();
        adoptDraft(storage, state, draft);
        this.readers.closeWhere((each) => each.name === symbol, 1012, "the journal has been restored");
      }, options);
      // A new lease brings the changes that the journal lacks, and tells the registry which firms have interest here.
      await this.serve(() => {});
      return draft.restored;
    } finally {
      discardDraft(storage);
    }
  }
}
