// What one firm may take of a host's memory, beyond the limits that each instrument decides and records.
import type { Fault } from "../../engine/listing.ts";
import { isShared } from "../../journal/placement.ts";
import type { CrossCommand, InstrumentCommand } from "../../protocol/commands.ts";
import type { ServiceLimits } from "../../protocol/http.ts";
import type { Journal } from "../journals/journal.ts";
import type { HostState } from "./state.ts";

/** Each firm that is named in an event costs a counter for ever, so one sender may name only so many. */
const SOLICITED_IN_INSTRUMENT = 200;
const SOLICITED_IN_HOST = 50_000;

function limit(message: string): Fault {
  return { code: "limit", message };
}

function solicitsTooMany({ store }: HostState, { receipts }: Journal, cross: CrossCommand): Fault | undefined {
  const added = receipts.newlySolicited(cross).length;
  if (receipts.solicitedBy(cross.firm).length + added > SOLICITED_IN_INSTRUMENT)
    return limit(`a firm may name at most ${SOLICITED_IN_INSTRUMENT} firms in its contras in one instrument`);
  if (added === 0 || (store.shared.solicitations.get(cross.firm) ?? 0) + added <= SOLICITED_IN_HOST) return undefined;
  return limit(
    `a firm may name at most ${SOLICITED_IN_HOST} firms in its contras, added up over the instruments that share an object`,
  );
}

/** A quote replaces the last one, and an order that cannot rest leaves nothing behind. */
function canRest(command: InstrumentCommand): command is InstrumentCommand & { firm: string } {
  if (command.type === "order") return command.price !== undefined && command.tif !== "ioc" && command.tif !== "fok";
  return command.type === "cross" || command.type === "response";
}

/** It depends on the firm's own interest alone, so it shows nothing hidden. */
export function overAllowance(
  state: HostState,
  journal: Journal,
  command: InstrumentCommand,
  { interestPerFirm }: ServiceLimits,
): Fault | undefined {
  if (!canRest(command)) return undefined;
  if (isShared(state.name) && state.store.shared.core.firm(command.firm).interest >= interestPerFirm) {
    return limit(
      `a firm may have at most ${interestPerFirm} orders, responses, contras and open routes in the instruments that share an object`,
    );
  }
  return command.type === "cross" ? solicitsTooMany(state, journal, command) : undefined;
}
