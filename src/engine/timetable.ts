/** Things that fall due, by time and then in the order added. Most are added last, so that costs nothing. */
export class Timetable<T> {
  #entries: { at: number; item: T }[] = [];
  #first = 0;

  /** When the next falls due. */
  get next(): number | undefined {
    return this.#entries[this.#first]?.at;
  }

  /** What falls due next, which must exist. */
  get first(): T {
    return (this.#entries[this.#first] as { item: T }).item;
  }

  get all(): [at: number, item: T][] {
    return this.#entries.slice(this.#first).map(({ at, item }) => [at, item]);
  }

  add(at: number, item: T): void {
    const before = this.#entries.findLastIndex((entry) => entry.at <= at);
    this.#entries.splice(Math.max(before + 1, this.#first), 0, { at, item });
  }

  /** Takes out the next, which must exist. */
  take(): T {
    const { item } = this.#entries[this.#first++] as { item: T };
    if (this.#first * 2 >= this.#entries.length) {
      this.#entries = this.#entries.slice(this.#first);
      this.#first = 0;
    }
    return item;
  }
}
