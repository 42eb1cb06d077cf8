import type { Change } from "../../journal/registry-entry.ts";
import { type Command, type InstrumentCommand, quotesOf } from "../../protocol/commands.ts";
import { InputError } from "../../protocol/errors.ts";
import type { AuctionDetail, AuctionsPage, EventsPage, Problem, Restored, Status } from "../../protocol/http.ts";
import { legsOf, spellLegs } from "../../protocol/strategy.ts";
import type { Book, OpenOrder, OpenRoute } from "../../protocol/views.ts";
import type { Reader, SeenEvent } from "../../protocol/visibility.ts";
import { admit, isRecord, readerOf } from "../admit.ts";
import { limitsOf } from "../env.ts";
import { RateLimit } from "../rate.ts";
import type { Outcome } from "../refusal.ts";
import type { CommandsFrame } from "../streams/host.ts";
import { type Subscription, send } from "../streams/readers.ts";
import { type Answer, answerAll, bulkResult, replyOf } from "./answer.ts";
import { exportPage, restore } from "./backup.ts";
import type { Desk } from "./desk.ts";
import { TurnTaker } from "./turns.ts";

type Reply<T> = Promise<Outcome<T>>;

function firmOf(reader: Reader): string | undefined {
  return reader.role === "firm" ? reader.firm : undefined;
}

/** The commands that one of a frame comes to. They must all be for the stream's own instrument. */
function partsFor(symbol: string, command: Command, index: number): InstrumentCommand[] {
  const parts = command.type === "bulkQuote" ? quotesOf(command) : [command];
  if (parts.every((part) => "symbol" in part && part.symbol === symbol)) return parts as InstrumentCommand[];
  throw new InputError(`commands[${index}].symbol`, `this stream takes commands for ${symbol} only`);
}

function addressTo(symbol: string, input: unknown): void {
  if (!isRecord(input)) return;
  if (Array.isArray(input.quotes)) for (const quote of input.quotes) if (isRecord(quote)) quote.symbol ??= symbol;
  const isAddressed = "symbol" in input || "legs" in input || "class" in input || "quotes" in input;
  if (!isAddressed && input.type !== "class" && input.type !== "list") input.symbol = symbol;
}

/** What the Worker can ask of any instrument: a series, a stock or a strategy. */
export abstract class InstrumentObject extends TurnTaker {
  readonly #rate = new RateLimit();

  submit(reader: Reader, commands: InstrumentCommand[]): Reply<Answer[]> {
    this.gather();
    return this.serve(({ ledger, commit }) => answerAll(ledger, reader, commands, commit), {
      firm: firmOf(reader),
      market: "decides",
    });
  }

  /** As `submit`, in JSON, giving the finished reply. A bare string is the cheapest thing to pass between objects. */
  async submitJson(sent: string): Promise<string | { problem: Problem }> {
    const outcome = await this.submit(...(JSON.parse(sent) as [Reader, InstrumentCommand[]]));
    return "value" in outcome ? JSON.stringify(replyOf(outcome.value)) : outcome;
  }

  /** Takes a change to the class, and gives its events here as the reader may see them. */
  push(reader: Reader, change: Change): Reply<SeenEvent[]> {
    const first = async ({ ledger, lease, commit }: Desk): Promise<void> => {
      if (change.position > ledger.head.position + 1) await lease.acquire();
      lease.record([change]);
      commit();
    };
    return this.serve(
      ({ lease, history }) => {
        const seq = lease.firstEventOf(change.position);
        return (seq !== undefined && history.around(seq, reader).get(seq)?.seen) || [];
      },
      { first },
    );
  }

  /** Asks the registry now, to learn that the class's stream has readers. */
  renew(): Reply<void> {
    return this.serve(() => {}, { first: ({ lease }) => lease.acquire() });
  }

  status(reader: Reader): Reply<Status> {
    return this.serve(({ ledger, history }) => ({ ...ledger.instrument.status(), seq: history.head(reader) }));
  }

  book(): Reply<Book> {
    return this.serve(({ ledger }) => ledger.instrument.book());
  }

  orders(firm: string | undefined, id?: string): Reply<OpenOrder[]> {
    return this.serve(({ ledger }) =>
      ledger.instrument.orders(firm).filter((order) => id === undefined || order.id === id),
    );
  }

  routes(reader: Reader): Reply<OpenRoute[]> {
    return this.serve(({ ledger }) =>
      ledger.instrument.routes().filter(({ firm }) => firm === (firmOf(reader) ?? firm)),
    );
  }

  events(reader: Reader, after: number, limit: number): Reply<EventsPage> {
    return this.serve(({ history }) => ({
      events: history.page(reader, after, limit),
      more: after + limit < history.head(reader),
    }));
  }

  auction(reader: Reader, auction: number): Reply<AuctionDetail | undefined> {
    return this.serve(({ history }) => history.auction(reader, auction));
  }

  auctions(before: number | undefined, limit: number): Reply<AuctionsPage> {
    return this.serve(({ history }) => history.auctions(before, limit));
  }

  /** The end of the journal, at which an export stops however much is written meanwhile. */
  tip(): Reply<{ batches: number; hash: string }> {
    return this.serve(({ ledger }) => ({ batches: ledger.rows.last, hash: ledger.head.hash }));
  }

  export(from: number, upTo: number): Reply<{ text: string; next: number }> {
    return this.serve(({ ledger }) => exportPage(ledger.rows, from, upTo));
  }

  async restore(bytes: ReadableStream<Uint8Array>): Reply<Restored> {
    const outcome = await this.serve(async (desk) => {
      const restored = await restore(this.ctx.storage, this.env, desk, bytes);
      this.forget();
      this.readers.closeWhere(() => true, 1012, "the journal has been restored");
      return restored;
    });
    // Waking ends what was running, and tells the registry which firms have interest here.
    await this.serve(() => {});
    return outcome;
  }

  protected takeCommands(
    socket: WebSocket,
    { identity, cancelOnDisconnect, flipped }: Subscription,
    frame: CommandsFrame,
  ): Promise<void> {
    const work = ({ ledger, guards, commit }: Desk): void => {
      // The key may have been revoked while the frame waited.
      if (this.readers.isRevoked(identity)) return;
      const { symbol } = ledger.instrument;
      const limits = limitsOf(this.env);
      this.#rate.charge(identity, limits, frame.commands);
      const spelling = flipped ? spellLegs(legsOf(symbol), true) : symbol;
      for (const input of frame.commands) addressTo(spelling, input);
      const commands = admit(identity, frame.commands, limits, (i) => `commands[${i}]`);
      const parts = commands.flatMap((command, i) => partsFor(symbol, command, i));
      const answers = answerAll(ledger, readerOf(identity), parts, commit);
      let next = 0;
      const results = commands.map((command) => {
        if (command.type !== "bulkQuote") return (answers[next++] as Answer).result;
        next += command.quotes.length;
        return bulkResult(answers.slice(next - command.quotes.length, next).map(({ result }) => result));
      });
      send(socket, { type: "reply", ref: frame.ref, results });
      if (cancelOnDisconnect && identity.firm && !this.readers.of(socket)) guards.outlasted(identity.firm);
      guards.check(ledger, commit);
    };
    this.gather();
    return this.turn(work, { firm: identity.firm, market: "decides" });
  }
}
