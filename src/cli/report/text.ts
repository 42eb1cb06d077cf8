import { dollars } from "../../explain/money.ts";
import { counted } from "../../explain/words.ts";
import type { Flag, Quality, Report } from "../../report/schema.ts";
import { Columns, header, type Row } from "../columns.ts";
import { csvRows } from "../csv.ts";
import { printable, styled } from "../output.ts";

const SHOWN_EVIDENCE = 10;

const percent = (value: number | undefined): string => (value === undefined ? "-" : `${value.toFixed(1)}%`);
const money = (amount: string): string => (amount.startsWith("-") ? "-" : "") + dollars(amount);

function row(name: string, quality: Quality): Row {
  const { auctions, filled, improvedPercent, meanImprovement = "-", saved } = quality;
  const shares = [quality.withResponsePercent, quality.initiatorPercent, quality.endedEarlyPercent].map(percent);
  return [name, auctions, filled, percent(improvedPercent), meanImprovement, money(saved), ...shares];
}

function qualityText({ total, byClass, byFirm, bySize }: Report["quality"]): string {
  if (total.auctions === 0) return "No auction has ended.\n";
  const section = (title: string, rows: typeof byClass): Row[] => [
    title,
    ...rows.map((each) => row(`  ${each.name}`, each)),
  ];
  return new Columns("lrrrrrrrr").format([
    header("", "auctions", "contracts", "improved", "mean", "saved", "responded", "initiator", "early"),
    row("All", total),
    ...section("By class", byClass),
    ...section("By firm", byFirm),
    ...section("By size", bySize),
  ]);
}

function flagText({ rule, summary, threshold, count, evidence }: Flag): string {
  const shown = evidence.slice(0, SHOWN_EVIDENCE).map(({ symbol, seq, text }) => `  ${symbol} seq ${seq}: ${text}`);
  const more = count > shown.length ? [`  and ${count - shown.length} more; --json lists up to 100`] : [];
  const lines = [`  Threshold: ${threshold}`, ...shown, ...more].map(printable);
  return `\n${styled("red", rule)}: ${printable(summary)}\n${lines.join("\n")}\n`;
}

export function reportText({ events, quality, conduct: { flags } }: Report): string {
  const found =
    flags.length === 0
      ? "No flags."
      : `${counted(flags.length, "flag")}. A flag is a prompt for review, not a verdict.`;
  return `${styled("bold", "Auction quality")}, from ${counted(events, "event")}
${qualityText(quality)}
${styled("bold", "Conduct")}
${found}
${flags.map(flagText).join("")}`;
}

/** The quality tables as one sheet. */
export function qualityCsv({ quality: { total, byClass, byFirm, bySize } }: Report): string {
  const fields = Object.keys(total) as (keyof Quality)[];
  const tables = { all: [{ name: "", ...total }], class: byClass, firm: byFirm, size: bySize };
  // A spreadsheet would read 1-9 as a date.
  const nameIn = (by: string, name: string): string => (by === "size" ? name.replace("-", " to ") : name);
  const rows = Object.entries(tables).flatMap(([by, table]) =>
    table.map((each) => [by, nameIn(by, each.name), ...fields.map((field) => each[field])]),
  );
  return csvRows([["by", "name", ...fields], ...rows]);
}
