import type { CancelCommand, CrossCommand, InstrumentCommand, ModifyCommand } from "../../protocol/commands.ts";
import type { Event } from "../../protocol/events.ts";
import { FirmIds, type SavedIds } from "./firm-ids.ts";
import type { IdPages } from "./id-pages.ts";

export type SavedReceipts = (SavedIds & { firm: string; solicited?: string[] | undefined })[];

function isAmendment(command: InstrumentCommand): command is ModifyCommand | CancelCommand {
  return command.type === "cancel" || command.type === "modify";
}

function termsOf(command: ModifyCommand | CancelCommand): string {
  return command.type === "cancel" ? "" : `${command.price} ${command.qty}`;
}

/** What an instrument remembers of its senders: where each id was answered, and which firms they have solicited. */
export class Receipts {
  /** The `seq` at which the command in hand begins. */
  readonly entry = { seq: 0 };
  readonly firms = new Map<string, FirmIds>();
  readonly #pages: IdPages;
  readonly #solicitations: Map<string, number>;
  #solicited: Map<string, string[]> | undefined;

  /** `solicitations` counts for each sender the firms that it has named, once for each instrument of the host. */
  constructor(pages: IdPages, solicitations: Map<string, number>, saved: SavedReceipts = []) {
    this.#pages = pages;
    this.#solicitations = solicitations;
    for (const { firm, solicited = [], ...ids } of saved) {
      this.firms.set(firm, new FirmIds(pages, this.entry, ids));
      this.#solicit(firm, solicited);
    }
  }

  idsOf(firm: string): FirmIds {
    const ids = this.firms.get(firm) ?? new FirmIds(this.#pages, this.entry);
    this.firms.set(firm, ids);
    return ids;
  }

  /** The operator's `seq` of the first event of the command that this may be a retry of. */
  find(command: InstrumentCommand): number | undefined {
    const receipt = "id" in command ? this.firms.get(command.firm)?.receiptOf(command.id) : undefined;
    if (!receipt || !isAmendment(command)) return receipt?.[0];
    const [, amended, terms] = receipt;
    return terms === undefined || terms === termsOf(command) ? amended : undefined;
  }

  /** After a command has been decided. The engine has told each firm's keeper of the ids that it used. */
  note(command: InstrumentCommand, first: Event | undefined): void {
    if (command.type === "cross") this.#solicit(command.firm, this.newlySolicited(command));
    else if (isAmendment(command) && first && first.type !== "rejected")
      this.idsOf(command.firm).amend(command.id, first.seq, termsOf(command));
  }

  solicitedBy(firm: string): readonly string[] {
    return this.#solicited?.get(firm) ?? [];
  }

  newlySolicited({ firm, contras }: CrossCommand): string[] {
    const known = this.solicitedBy(firm);
    return [...new Set(contras.flatMap((contra) => (contra.firm && !known.includes(contra.firm) ? contra.firm : [])))];
  }

  save(): SavedReceipts {
    return Array.from(this.firms, ([firm, ids]) => ({ firm, ...ids.save(), solicited: this.#solicited?.get(firm) }));
  }

  #solicit(firm: string, added: string[]): void {
    if (added.length === 0) return;
    this.#solicited ??= new Map();
    this.#solicited.set(firm, [...this.solicitedBy(firm), ...added]);
    this.#solicitations.set(firm, (this.#solicitations.get(firm) ?? 0) + added.length);
  }
}
