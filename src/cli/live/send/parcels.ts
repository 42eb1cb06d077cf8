import type { Command } from "../../../protocol/commands.ts";
import type { ServiceLimits } from "../../../protocol/http.ts";
import { kindOf } from "../../../protocol/symbol.ts";
import type { ScenarioLine } from "../../../scenario/read.ts";

/** Lines of one sender that go in one request. */
export type Parcel = [ScenarioLine, ...ScenarioLine[]];

/** The most lines in one request: of away quotes, and of a firm's crosses and responses. */
export interface ParcelSizes {
  away: number;
  firm: number;
}

const MAX_AWAY = 2500;
/** An auction runs from when its cross arrives, and its responses wait for the answer to the whole request. */
const MAX_FIRM = 100;
/** More than the longest `away` command takes as JSON. */
const AWAY_BYTES = 200;

export function parcelSizes({ batchCommands, bodyBytes, commandsPerSecond }: ServiceLimits): ParcelSizes {
  const commands = Math.min(batchCommands, commandsPerSecond);
  return {
    away: Math.max(1, Math.min(MAX_AWAY, commands, Math.floor(bodyBytes / AWAY_BYTES))),
    firm: Math.min(MAX_FIRM, commands),
  };
}

/** The instrument of a command whose order against other instruments does not matter. An order in a leg can matter. */
function looseIn(command: Command): string | undefined {
  if (command.type !== "away" && command.type !== "cross" && command.type !== "response") return undefined;
  return kindOf(command.symbol) === "strategy" ? undefined : command.symbol;
}

const senderOf = ({ command }: ScenarioLine): string | undefined => ("firm" in command ? command.firm : undefined);

/**
 * A request for each line would be too slow for a chain's quotes, or for many auctions at once. So the away quotes,
 * crosses and responses of one moment share requests, and each instrument still gets its lines in order, one a request.
 * Anything else goes alone, since a request does not order its instruments.
 */
export function* parcels(lines: readonly ScenarioLine[], sizes: ParcelSizes): Generator<Parcel> {
  const open: Parcel[] = [];
  /** The place in `open` of each instrument's last line. */
  const latest = new Map<string, number>();
  for (const next of lines) {
    const { at } = next.command;
    const symbol = looseIn(next.command);
    if (symbol === undefined || (at !== undefined && at !== open[0]?.[0].command.at)) {
      yield* open.splice(0);
      latest.clear();
    }
    if (symbol === undefined) {
      yield [next];
      continue;
    }
    const size = next.command.type === "away" ? sizes.away : sizes.firm;
    const after = latest.get(symbol) ?? -1;
    const place = open.findIndex((each, i) => i > after && each.length < size && senderOf(each[0]) === senderOf(next));
    latest.set(symbol, place < 0 ? open.length : place);
    if (place < 0) open.push([next]);
    else open[place]?.push(next);
  }
  yield* open;
}
