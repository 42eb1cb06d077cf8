// A column of expiries.
import { type DateOrder, dateFault, osiDate, readDate, type WrittenDate } from "../../protocol/dates.ts";
import { InputError, quoted } from "../../protocol/errors.ts";
import { upperAscii } from "../../protocol/symbol.ts";
import type { Notes } from "./notes.ts";

/** The day of the week before a date, and a time or a remark after it. */
const AROUND_DATE = /^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? |[ T]\d\d?:\d\d.*$| \(.*\)$/g;
const [SUNDAY, FRIDAY, SATURDAY] = [0, 5, 6];
const LAST_YEAR_OF_SATURDAYS = 2015;

const DAY_MS = 86_400_000;
/** The number that spreadsheets give to 1 January 1970. */
const EPOCH_SERIAL = 25_569;

/** A spreadsheet's number of a day, or seconds or milliseconds since 1970. */
function millisIn(cell: string): number | undefined {
  if (/^[3-7]\d{4}$/.test(cell)) return (Number(cell) - EPOCH_SERIAL) * DAY_MS;
  return /^1\d{9}(\d{3})?$/.test(cell) ? Number(cell.padEnd(13, "0")) : undefined;
}

function dateIn(cell: string, order: DateOrder): WrittenDate | undefined {
  const millis = millisIn(cell);
  if (millis !== undefined) return readDate(new Date(millis).toISOString().slice(0, 10), order);
  return readDate(upperAscii(cell).replace(/\s+/g, " ").replace(AROUND_DATE, ""), order);
}

function weekdayOf({ year, month, day }: WrittenDate): number {
  return new Date(Date.UTC(year, month - 1, day)).getUTCDay();
}

function canExpire(date: WrittenDate): boolean {
  return weekdayOf(date) !== SUNDAY && (weekdayOf(date) !== SATURDAY || date.year <= LAST_YEAR_OF_SATURDAYS);
}

function datesIn(cells: string[], order: DateOrder): WrittenDate[] {
  return cells.flatMap((cell) => dateIn(cell, order) ?? []).filter((date) => !dateFault(date));
}

/** The order in which more of the cells are dates, or failing that, the one that the days of the week bear out. */
function orderOf(cells: string[], field: string, notes: Notes): DateOrder {
  const [mdy, dmy] = [datesIn(cells, "mdy"), datesIn(cells, "dmy")];
  if (mdy.length !== dmy.length) return mdy.length > dmy.length ? "mdy" : "dmy";
  const unclear = cells.find((cell) => datesIn([cell], "mdy")[0]?.day !== datesIn([cell], "dmy")[0]?.day);
  if (unclear === undefined) return "mdy";
  const onFridays = (dates: WrittenDate[]): boolean => dates.every((date) => weekdayOf(date) === FRIDAY);
  const monthFirst = mdy.every(canExpire) && (!dmy.every(canExpire) || (onFridays(mdy) && !onFridays(dmy)));
  if (!monthFirst && (mdy.every(canExpire) || !dmy.every(canExpire))) {
    const reason = "could have the month or the day first; give --date-order mdy or --date-order dmy";
    throw new InputError(field, `${quoted(unclear)} ${reason}`);
  }
  const [first, other] = monthFirst ? ["month", "dmy"] : ["day", "mdy"];
  notes.say(
    `Read ${unclear} with the ${first} first, by its day of the week; if that is wrong, give --date-order ${other}.`,
  );
  return monthFirst ? "mdy" : "dmy";
}

/** A function that gives each of `cells` as `YYMMDD`. */
export function expiryReader(
  cells: string[],
  field: string,
  given: DateOrder | undefined,
  notes: Notes,
): (cell: string) => string {
  const order = given ?? orderOf([...new Set(cells)], field, notes);
  const known = new Map<string, string>();
  return (cell) => {
    const read = known.get(cell);
    if (read) return read;
    const date = dateIn(cell, order);
    if (!date) throw new InputError(field, `${quoted(cell)} is not a date such as 2027-01-15`);
    if (dateFault(date)) throw new InputError(field, `${quoted(cell)} is an impossible date: ${dateFault(date)}`);
    known.set(cell, osiDate(date));
    return osiDate(date);
  };
}
