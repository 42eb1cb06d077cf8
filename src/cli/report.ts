import { type Command, InvalidArgumentError, Option } from "commander";
import * as z from "zod";
import { InputError } from "../protocol/errors.ts";
import { validator } from "../protocol/validate.ts";
import { DEFAULT_THRESHOLDS } from "../report/reporter.ts";
import { type ReportQuery, reportQuery, type Thresholds, thresholds } from "../report/schema.ts";
import { EXIT, Failure } from "./failure.ts";
import { examples } from "./help.ts";
import { jsonLine, write } from "./output.ts";
import { affiliationsIn, reportOn } from "./report/sources.ts";
import { qualityCsv, reportText } from "./report/text.ts";

interface ReportOptions extends ReportQuery {
  affiliations?: string;
  json?: boolean;
  csv?: boolean;
}

const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

/** A time of day with no zone could be anybody's. */
function time(text: string): number {
  if (/^\d+$/.test(text)) return wholeNumber(text);
  const zoned = z.iso.datetime({ offset: true });
  const forms = z.union([z.iso.date(), zoned, z.iso.datetime({ offset: true, precision: -1 })]);
  if (forms.safeParse(text).success) return Date.parse(text);
  throw new InvalidArgumentError("Give milliseconds, a day in UTC such as 2027-01-15, or 2027-01-15T09:30-05:00.");
}

function checked(query: ReportQuery): ReportQuery {
  try {
    const { from = 0, to } = query;
    if (to !== undefined && to <= from) throw new InputError("to", "must be later than --from");
    return validator(reportQuery)(query);
  } catch (error) {
    throw error instanceof InputError ? new Failure(`${flagOf(error.field)}: ${error.reason}`, EXIT.usage) : error;
  }
}

async function report(files: string[], { affiliations, json, csv, ...query }: ReportOptions): Promise<void> {
  const given = affiliations === undefined ? undefined : await affiliationsIn(affiliations);
  const result = await reportOn(files, checked(query), given);
  // A misspelt class must not pass for a clean record.
  if (result.events === 0) console.error("betterfill: no event is in that class and period");
  await write(json ? jsonLine(result) : csv ? qualityCsv(result) : reportText(result));
}

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .summary("report on auction quality and conduct")
    .description("Report on auction quality and conduct, from a service's exports or from the events of `run --json`.")
    .argument("<files...>", "exports of journals and the registry, or events; - for standard input")
    .option("--class <name>", "only this class")
    .option("--from <time>", "leave out what came before: milliseconds, a day, or a time with its zone", time)
    .option("--to <time>", "leave out this time and what came after", time)
    .option("--affiliations <file>", "groups of affiliated accounts, in place of the registry's")
    .option("--json", "print the report as one line of JSON")
    .addOption(new Option("--csv", "print the quality tables as CSV").conflicts("json"))
    .addHelpText("after", examples("report backup/*.jsonl", "run day.jsonl --json | betterfill report - --split-qty 2"))
    .action(report);
  command.optionsGroup("Thresholds:");
  for (const [name, { description = "" }] of Object.entries(thresholds.shape)) {
    command.option(`${flagOf(name)} <n>`, description, wholeNumber, DEFAULT_THRESHOLDS[name as keyof Thresholds]);
  }
}
