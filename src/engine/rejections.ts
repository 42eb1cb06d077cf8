import type { CrossCommand, InstrumentCommand } from "../protocol/commands.ts";
import type { EventOf } from "../protocol/events.ts";
import type { Fault } from "./refusals.ts";
import { present } from "./words.ts";

type Rejected = EventOf<"rejected">;
type Owner = Pick<Rejected, "firm" | "id" | "sender">;

/** A contra from another firm is that firm's order, sent under an id of the initiator's. */
export function ownerOf(cross: CrossCommand, { firm = cross.firm, id }: CrossCommand["contras"][number]) {
  return firm === cross.firm ? { firm, id } : { firm, id, sender: cross.firm };
}

function ownersOf(command: InstrumentCommand): Owner[] {
  if (!("firm" in command)) return [{}];
  const own = { firm: command.firm, id: "id" in command ? command.id : undefined };
  return command.type === "cross" ? [own, ...command.contras.map((contra) => ownerOf(command, contra))] : [own];
}

export function rejection(
  symbol: string,
  at: number,
  seq: number,
  owner: Owner,
  { code, message, rule }: Fault,
): Rejected {
  return present({ type: "rejected", symbol, at, seq, ...owner, code, message, rule });
}

/** One for the command, and for a cross one more for each contra. */
export function rejectionsOf(command: InstrumentCommand, at: number, fault: Fault, nextSeq: () => number): Rejected[] {
  return ownersOf(command).map((owner) => rejection(command.symbol, at, nextSeq(), owner, fault));
}
