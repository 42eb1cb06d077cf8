import { dollars } from "../../explain/money.ts";
import type { Compared, Outcome, Rejection } from "../../explain/tally.ts";
import { counted, nameOf } from "../../explain/words.ts";
import { type Cell, Columns, header, type Row } from "../columns.ts";
import { printable, styled } from "../output.ts";

export interface Comparison {
  variants: string[];
  orders: Compared[];
  rejections: Rejection[];
}

function differs({ contractsGained, dollarsGained }: Outcome): boolean {
  return contractsGained !== 0 || dollarsGained !== "0.00";
}

function cellOf(outcome: Outcome): Cell {
  const { qty, averagePrice, contractsGained, dollarsGained } = outcome;
  const loses = contractsGained === 0 ? dollarsGained[0] === "-" : contractsGained < 0;
  const style = loses ? "red" : "green";
  return { text: qty === 0 ? "-" : `${qty} at ${averagePrice}`, style: differs(outcome) ? style : undefined };
}

function table({ variants, orders }: Comparison): string {
  if (orders.length === 0) return "Nothing trades.\n";
  const rows = orders.flatMap((order, i): Row[] => [
    ...(order.symbol === orders[i - 1]?.symbol ? [] : [order.symbol]),
    [nameOf(order), order.side, ...order.outcomes.map(cellOf)],
  ]);
  return new Columns("ll").format([header("order", "side", ...variants), ...rows]);
}

function change({ contractsGained, dollarsGained }: Outcome): string {
  const size = `${contractsGained < 0 ? "loses" : "gains"} ${counted(Math.abs(contractsGained), "contract")}`;
  const price = `${dollarsGained[0] === "-" ? "loses" : "gains"} ${dollars(dollarsGained)} on price`;
  return [...(contractsGained === 0 ? [] : [size]), ...(dollarsGained === "0.00" ? [] : [price])].join(" and ");
}

/** Who gains and who loses under one variant, and what it rejects that another takes. */
function verdict({ variants, orders, rejections }: Comparison, variant: number): string {
  const several = orders[0]?.symbol !== orders.at(-1)?.symbol;
  const place = (symbol: string): string => (several ? ` in ${symbol}` : "");
  const changes = orders.flatMap((order) => {
    const outcome = order.outcomes[variant];
    return outcome && differs(outcome) ? [`${nameOf(order)}${place(order.symbol)} ${change(outcome)}`] : [];
  });
  const refusals = rejections
    .filter((rejection) => rejection.variant === variant)
    .map(({ symbol, firm, id = "", message, rule }) => {
      const who = firm === undefined ? "a report" : nameOf({ firm, id });
      return `${who}${place(symbol)} is rejected: ${message}${rule ? ` (${rule})` : ""}`;
    });
  const lines = [...refusals, ...changes];
  if (variant === 0 && lines.length === 0) return "";
  const title = printable(variant === 0 ? `${variants[0]}` : `${variants[variant]}, against ${variants[0]}`);
  const body = lines.length === 0 ? ["the same fills"] : lines;
  return `\n${styled("bold", title)}\n${body.map((line) => `  ${printable(line)}\n`).join("")}`;
}

export function comparisonText(comparison: Comparison): string {
  return table(comparison) + comparison.variants.map((_, variant) => verdict(comparison, variant)).join("");
}
