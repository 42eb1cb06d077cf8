import type { Problem, Result } from "../protocol/http.ts";
import { isRepeatable, type StreamCommand } from "./commands.ts";
import type { Connection } from "./connection.ts";
import { fromProblem, ServiceError } from "./error.ts";

interface Waiting {
  commands: readonly StreamCommand[];
  frame: string;
  /** How many connections it has been written to. */
  writes: number;
  timer: ReturnType<typeof setTimeout>;
  resolve(results: Result[]): void;
  reject(error: ServiceError): void;
}

type Ref = string | number | undefined;

/** A stream's commands that have no answer yet. A new connection gets them again, in their order. */
export class Outbox {
  readonly #waiting = new Map<Ref, Waiting>();
  readonly #patienceMs: number;
  #lastRef = 0;
  #connection: Connection | undefined;

  constructor(patienceMs: number) {
    this.#patienceMs = patienceMs;
  }

  send(commands: readonly StreamCommand[]): Promise<Result[]> {
    return new Promise((resolve, reject) => {
      const ref = ++this.#lastRef;
      const frame = JSON.stringify({ type: "commands", ref, commands });
      const timer = setTimeout(
        () => this.#fail(ref, "timeout", `no answer in ${this.#patienceMs} ms`),
        this.#patienceMs,
      );
      const waiting = { commands, frame, writes: 0, timer, resolve, reject };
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
    if (isRepeatable(written.flatMap(([, { commands }]) => commands))) return;
    const message = "the connection was lost, and the unanswered commands are not safe to send again";
    for (const [ref] of written) this.#fail(ref, "unreachable", message);
  }

  close(code: string, message: string): void {
    for (const ref of this.#waiting.keys()) this.#fail(ref, code, message);
  }

  #write(waiting: Waiting): void {
    if (!this.#connection) return;
    waiting.writes++;
    this.#connection.send(waiting.frame);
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
