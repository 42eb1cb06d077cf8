import type { CancelCommand, CrossCommand, InstrumentCommand, ModifyCommand } from "../../protocol/commands.ts";
import type { Event } from "../../protocol/events.ts";

/** Each firm that is named in an event costs a counter for ever, so one sender may name only so many. */
export const SOLICITED_FIRMS = 200;

/** Where an id was first answered; then, if it has been amended, where that last was and what it asked for. */
type Receipt = [entered: number, amended?: number, terms?: string];

interface Sender {
  receipts: Map<string, Receipt>;
  solicited: Set<string>;
}

export type SavedReceipts = { firm: string; ids: string[]; receipts: Receipt[]; solicited: string[] }[];

type Remembers = (firm: string, id: string) => boolean;

const NONE: readonly string[] = [];

function isAmendment(command: InstrumentCommand): command is ModifyCommand | CancelCommand {
  return command.type === "cancel" || command.type === "modify";
}

function termsOf(command: ModifyCommand | CancelCommand): string {
  return command.type === "cancel" ? "" : `${command.price} ${command.qty}`;
}

/**
 * Where in the journal each remembered id was answered, by the operator's `seq` of the first event.
 * The engine alone decides which ids are remembered, so a receipt that outlives its id is never used.
 */
export class Receipts {
  readonly #senders = new Map<string, Sender>();

  constructor(saved: SavedReceipts = []) {
    for (const { firm, ids, receipts, solicited } of saved) {
      const byId = new Map(ids.map((id, i) => [id, receipts[i] as Receipt]));
      this.#senders.set(firm, { receipts: byId, solicited: new Set(solicited) });
    }
  }

  /** The first event of the command that this may be a retry of. */
  find(command: InstrumentCommand, remembers: Remembers): number | undefined {
    if (!("id" in command) || !remembers(command.firm, command.id)) return undefined;
    const receipt = this.#senders.get(command.firm)?.receipts.get(command.id);
    if (!isAmendment(command)) return receipt?.[0];
    return receipt?.[2] === termsOf(command) ? receipt[1] : undefined;
  }

  /** The ids that a command is about to use up. */
  freshIds(command: InstrumentCommand, remembers: Remembers): readonly string[] {
    if (!("id" in command) || isAmendment(command)) return NONE;
    if (command.type !== "cross") return remembers(command.firm, command.id) ? NONE : [command.id];
    return [command, ...command.contras].map(({ id }) => id).filter((id) => !remembers(command.firm, id));
  }

  note(command: InstrumentCommand, freshIds: readonly string[], first: Event | undefined): void {
    if (!("id" in command) || !first) return;
    const sender = this.#senders.get(command.firm) ?? this.#add(command.firm);
    for (const id of freshIds) sender.receipts.set(id, [first.seq]);
    if (command.type === "cross") sender.solicited = this.#solicitedWith(command);
    if (!isAmendment(command) || first.type === "rejected") return;
    const [entered = 0] = sender.receipts.get(command.id) ?? [];
    sender.receipts.set(command.id, [entered, first.seq, termsOf(command)]);
  }

  solicitsTooMany(cross: CrossCommand): boolean {
    return this.#solicitedWith(cross).size > SOLICITED_FIRMS;
  }

  /** Drops the receipts of ids that are forgotten, and gives the rest. */
  save(remembers: Remembers): SavedReceipts {
    return Array.from(this.#senders, ([firm, { receipts, solicited }]) => {
      for (const id of receipts.keys()) if (!remembers(firm, id)) receipts.delete(id);
      return { firm, ids: [...receipts.keys()], receipts: [...receipts.values()], solicited: [...solicited] };
    });
  }

  #add(firm: string): Sender {
    const sender: Sender = { receipts: new Map(), solicited: new Set() };
    this.#senders.set(firm, sender);
    return sender;
  }

  #solicitedWith({ firm, contras }: CrossCommand): Set<string> {
    const known = this.#senders.get(firm)?.solicited ?? new Set();
    const added = contras.flatMap((contra) => (contra.firm && !known.has(contra.firm) ? [contra.firm] : []));
    return added.length === 0 ? known : new Set([...known, ...added]);
  }
}
