import type { CancelCommand, CrossCommand, InstrumentCommand, ModifyCommand } from "../../protocol/commands.ts";
import type { Event } from "../../protocol/events.ts";

/** Each firm that is named in an event costs a counter for ever, so one sender may name only so many. */
export const SOLICITED_FIRMS = 200;

/** An accepted `modify` or `cancel`: the `seq` of its first event, and what it asked for. */
type Amendment = [seq: number, terms: string];

/** Keys are a firm and an id, with a line feed between them, which neither can hold. */
export interface SavedReceipts {
  entered: [key: string, seq: number][];
  amended: [key: string, amendment: Amendment][];
  solicited: [firm: string, others: string[]][];
}

type Remembers = (firm: string, id: string) => boolean;

function termsOf(command: ModifyCommand | CancelCommand): string {
  return command.type === "cancel" ? "" : `${command.price} ${command.qty}`;
}

/**
 * Where in the journal each remembered id was first answered, by the operator's `seq`.
 * The engine alone decides which ids are remembered, so a receipt that outlives its id is never used.
 */
export class Receipts {
  readonly #entered: Map<string, number>;
  readonly #amended: Map<string, Amendment>;
  readonly #solicited: Map<string, Set<string>>;

  constructor(saved?: SavedReceipts) {
    this.#entered = new Map(saved?.entered);
    this.#amended = new Map(saved?.amended);
    this.#solicited = new Map(saved?.solicited.map(([firm, others]) => [firm, new Set(others)]));
  }

  /** The first event of the command that this may be a retry of. */
  find(command: InstrumentCommand, remembers: Remembers): number | undefined {
    if (!("id" in command)) return undefined;
    const { firm, id } = command;
    if (command.type !== "modify" && command.type !== "cancel") {
      return remembers(firm, id) ? this.#entered.get(`${firm}\n${id}`) : undefined;
    }
    const last = this.#amended.get(`${firm}\n${id}`);
    return last?.[1] === termsOf(command) && remembers(firm, id) ? last[0] : undefined;
  }

  /** The ids that a command is about to use up. */
  freshIds(command: InstrumentCommand, remembers: Remembers): string[] {
    if (!("id" in command) || command.type === "modify" || command.type === "cancel") return [];
    if (command.type !== "cross") return remembers(command.firm, command.id) ? [] : [command.id];
    return [command, ...command.contras].map(({ id }) => id).filter((id) => !remembers(command.firm, id));
  }

  note(command: InstrumentCommand, freshIds: readonly string[], first: Event | undefined): void {
    if (!("id" in command) || !first) return;
    const { firm } = command;
    for (const id of freshIds) {
      const key = `${firm}\n${id}`;
      this.#entered.set(key, first.seq);
      this.#amended.delete(key);
    }
    if (command.type === "cross") this.#solicited.set(firm, this.#solicitedWith(command));
    if ((command.type === "modify" || command.type === "cancel") && first.type !== "rejected") {
      this.#amended.set(`${firm}\n${command.id}`, [first.seq, termsOf(command)]);
    }
  }

  solicitsTooMany(cross: CrossCommand): boolean {
    return this.#solicitedWith(cross).size > SOLICITED_FIRMS;
  }

  /** Drops the receipts of ids that are forgotten, and gives the rest. */
  save(remembers: Remembers): SavedReceipts {
    for (const key of this.#entered.keys()) {
      const cut = key.indexOf("\n");
      if (remembers(key.slice(0, cut), key.slice(cut + 1))) continue;
      this.#entered.delete(key);
      this.#amended.delete(key);
    }
    return {
      entered: [...this.#entered],
      amended: [...this.#amended],
      solicited: [...this.#solicited].map(([firm, others]) => [firm, [...others]]),
    };
  }

  #solicitedWith({ firm, contras }: CrossCommand): Set<string> {
    const known = this.#solicited.get(firm) ?? new Set();
    const added = contras.flatMap((contra) => (contra.firm && !known.has(contra.firm) ? [contra.firm] : []));
    return added.length === 0 ? known : new Set([...known, ...added]);
  }
}
