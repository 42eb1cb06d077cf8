const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 300_000;

/** An object's one alarm. Setting it costs a row and delays the commit, so one that is early enough is left alone. */
export class Alarm {
  readonly #storage: DurableObjectStorage;
  #at = Number.POSITIVE_INFINITY;
  #retryMs = FIRST_RETRY_MS;

  constructor(storage: DurableObjectStorage) {
    this.#storage = storage;
  }

  /** Call it in the same tick as the write that it stands behind, so that both are stored or neither. */
  by(time: number): void {
    if (this.#at <= time) return;
    // Inside the handler, an alarm for the present moment is taken for the one that is running.
    this.#at = Math.max(time, Date.now() + 1);
    void this.#storage.setAlarm(this.#at);
  }

  /** Runs the handler's work. The platform gives up after six tries, so failed work sets its own next alarm. */
  async ring(work: () => Promise<boolean>): Promise<void> {
    this.#at = Number.POSITIVE_INFINITY;
    const done = await work();
    if (!done) this.by(Date.now() + this.#retryMs);
    this.#retryMs = done ? FIRST_RETRY_MS : Math.min(this.#retryMs * 2, LAST_RETRY_MS);
  }
}
