/** A date as it was written, which the calendar may not have. */
export interface WrittenDate {
  year: number;
  month: number;
  day: number;
}

/** Which comes first in a date such as 01/08/2027. */
export type DateOrder = "mdy" | "dmy";

const MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split(" ");
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const FORMS = [
  /^(?<year>\d{4}|\d\d)(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<year>\d{4})[-/.:](?<month>\d\d?)[-/.:](?<day>\d\d?)$/,
  /^(?<year>\d{4})[ -](?<month>[A-Z]{3,9})[ -](?<day>\d\d?)$/,
  new RegExp(String.raw`^(?<day>\d\d?)\.(?<month>\d\d?)\.${YEAR}$`),
  new RegExp(String.raw`^(?<day>\d\d?)(?:ST|ND|RD|TH)?[ -]?(?<month>[A-Z]{3,9})[ .,'’-]*${YEAR}$`),
  new RegExp(String.raw`^(?<month>[A-Z]{3,9})[ .-]*(?<day>\d\d?)(?:ST|ND|RD|TH)?[ ,'’-]+${YEAR}$`),
];
// With dashes a short year could stand first, as in 27-01-15.
const EITHER_ORDER = /^(\d\d?)\/(\d\d?)\/(\d{4}|\d\d)$|^(\d\d?)-(\d\d?)-(\d{4})$/;

function dateOf(year = "", month = "", day = ""): WrittenDate | undefined {
  const named = MONTHS.findIndex((name) => name.startsWith(month));
  if (named < 0 && !/^\d+$/.test(month)) return undefined;
  return {
    year: Number(year) + (year.length === 2 ? 2000 : 0),
    month: named < 0 ? Number(month) : named + 1,
    day: Number(day),
  };
}

/** Reads a date in upper case, with its month as a number or a word. */
export function readDate(text: string, order: DateOrder): WrittenDate | undefined {
  const [first, second, year] = EITHER_ORDER.exec(text)?.slice(1).filter(Boolean) ?? [];
  if (year) return order === "mdy" ? dateOf(year, first, second) : dateOf(year, second, first);
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (parts) return dateOf(parts.year, parts.month, parts.day);
  }
  return undefined;
}

/** Why no series can expire on this date. */
export function dateFault({ year, month, day }: WrittenDate): string | undefined {
  if (year < 2000 || year > 2099) return `the year ${year} is not from 2000 to 2099`;
  const days = month === 2 && year % 4 === 0 ? 29 : DAYS_IN_MONTH[month - 1];
  if (days === undefined) return `there is no month ${month}`;
  if (day >= 1 && day <= days) return undefined;
  const name = MONTHS[month - 1] ?? "";
  return `${name[0]}${name.slice(1).toLowerCase()} ${year} has no day ${day}`;
}

/** `YYMMDD`, as an OSI symbol has it. */
export function osiDate({ year, month, day }: WrittenDate): string {
  return String(year * 10_000 + month * 100 + day).slice(2);
}
