import type { Problem, Result } from "../protocol/http.ts";
import { isClassWide, isRepeatable, type StreamCommand } from "./commands.ts";
import type { Connection } from "./connection.ts";
import { fromProblem, ServiceError } from "./error.ts";

interface Waiting {
  commands: readonly StreamCommand[];
  frame: string;
  /** How many connections it has been written to. */
  writes: number;
  /** It has had the usual time, and still waits only for a class-wide command. */
  overdue: boolean;
  timer: ReturnType<typeof setTimeout>;
  resolve(results: Result[]): void;
  reject(error: ServiceError): void;
}

type Ref = string | number | undefined;

/** A stream's commands that have no answer yet. A new connection gets them again, in their order. */
export class Outbox {
  readonly #waiting = new Map<Ref, Waiting>();
  readonly #patienceMs: number;
  readonly #classWideMs: number;
  #lastRef = 0;
  #lastClassWide: Ref;
  #connection: Connection | undefined;

  constructor(patienceMs: number, classWideMs: number) {
    this.#patienceMs = patienceMs;
    this.#classWideMs = classWideMs;
  }

  send(commands: readonly StreamCommand[]): Promise<Result[]> {
    return new Promise((resolve, reject) => {
      const ref = ++this.#lastRef;
      const frame = JSON.stringify({ type: "commands", ref, commands });
      if (commands.some(isClassWide)) this.#lastClassWide = ref;
      // Frames are carried out in turn, so those behind a class-wide command take as long as it does.
      const slow = this.#lastClassWide === ref || this.#waiting.has(this.#lastClassWide);
      const timer = setTimeout(() => this.#expire(ref, slow), this.#patienceMs);
      const waiting = { commands, frame, writes: 0, overdue: false, timer, resolve, reject };
      this.#waiting.set(ref, waiting);
      this.#write(waiting);
    });
  }

  answered(ref: Ref, results: Result[]): void {
    this.#take(ref)?.resolve(results);
  }

  refused(ref: Ref, problem: Problem): void {
    // A frame too large to read has no `ref` on its answer. Answers come in order, so it is the oldest.
    const waiting = this.#take(ref ?? this.#waiting.keys().next().value);
    if (!waiting) return;
    const error = fromProblem(problem);
    error.maybeDone ||= waiting.writes > 1;
    waiting.reject(error);
  }

  connected(connection: Connection): void {
    this.#connection = connection;
    for (const waiting of this.#waiting.values()) this.#write(waiting);
  }

  disconnected(): void {
    this.#connection = undefined;
    const written = [...this.#waiting].filter(([, { writes }]) => writes > 0);
    const safe = isRepeatable(written.flatMap(([, { commands }]) => commands));
    const message = "the connection was lost, and the unanswered commands are not safe to send again";
    for (const [ref, { overdue }] of written) if (overdue || !safe) this.#fail(ref, "unreachable", message);
  }

  close(code: string, message: string): void {
    for (const ref of this.#waiting.keys()) this.#fail(ref, code, message);
  }

  #write(waiting: Waiting): void {
    if (!this.#connection) return;
    waiting.writes++;
    this.#connection.send(waiting.frame);
  }

  /** The longer time is for an answer, not for a connection: a stale command must not be sent. */
  #expire(ref: Ref, slow: boolean): void {
    const waiting = this.#waiting.get(ref);
    const giveUp = (ms: number): void => this.#fail(ref, "timeout", `no answer in ${ms} ms`);
    const moreMs = this.#classWideMs - this.#patienceMs;
    if (waiting && slow && this.#connection && moreMs > 0) {
      waiting.overdue = true;
      waiting.timer = setTimeout(() => giveUp(this.#classWideMs), moreMs);
    } else giveUp(this.#patienceMs);
  }

  #fail(ref: Ref, code: string, message: string): void {
    const waiting = this.#take(ref);
    waiting?.reject(new ServiceError(code, message, { maybeDone: waiting.writes > 0 }));
  }

  #take(ref: Ref): Waiting | undefined {
    const waiting = this.#waiting.get(ref);
    this.#waiting.delete(ref);
    if (waiting) clearTimeout(waiting.timer);
    return waiting;
  }
}
