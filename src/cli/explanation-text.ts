import type { ExplainedFill, Explanation } from "../explain/explanation.ts";
import { nameOf } from "../explain/words.ts";
import { Columns, header, type Row } from "./columns.ts";
import { printable, styled } from "./output.ts";

function partyOf({ firm, id }: ExplainedFill): string {
  return firm === undefined || id === undefined ? "" : nameOf({ firm, id });
}

/** A row for each fill. A price and a step are named on their first row only. */
function fillRows({ side, prices }: Explanation): Row[] {
  const rows = prices.flatMap(({ price, steps }) =>
    steps.flatMap(({ rule = "", text, fills }, step) =>
      fills.map((fill, i): Row => [step + i === 0 ? price : "", fill.qty, partyOf(fill), ...(i ? [] : [rule, text])]),
    ),
  );
  return rows.length === 0 ? [] : [header("price", "qty", side === "buy" ? "seller" : "buyer", "rule", "why"), ...rows];
}

export function explanationText(explanation: Explanation): string {
  const { title, terms, ending, outcome } = explanation;
  const table = new Columns("rrlll").format(fillRows(explanation)).replace(/^(?=.)/gm, "  ");
  const opening = [styled("bold", printable(title)), ...[...terms, ending].map(printable)].join("\n");
  return `${opening}\n\n${table}${table && "\n"}${printable(outcome)}\n\n`;
}
