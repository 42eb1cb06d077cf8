/** Lets calls that have already arrived go on together, so that their writes share one commit. */
export class GroupCommit {
  #next: Promise<void> | undefined;

  join(): Promise<void> {
    this.#next ??= scheduler.wait(0).then(() => {
      this.#next = undefined;
    });
    return this.#next;
  }
}
