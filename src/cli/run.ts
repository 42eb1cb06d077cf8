import { type Command, Option } from "commander";
import { Explainer } from "../explain/explainer.ts";
import { counted } from "../explain/words.ts";
import type { Event } from "../protocol/events.ts";
import { csvRows, TRADE_HEADER, tradeCells } from "./csv.ts";
import { EventTable } from "./event-table.ts";
import { explanationText } from "./explanation-text.ts";
import { examples } from "./help.ts";
import { jsonLine, write } from "./output.ts";
import { playFile } from "./play.ts";

interface RunOptions {
  json?: boolean;
  explain?: boolean;
  csv?: boolean;
  all?: boolean;
}

/** One way to print a run. */
interface View {
  start?: string;
  format(events: Event[]): string;
  end?(): string;
}

/** Ends a view for people with the run's totals. */
function withTotals(format: View["format"]): View {
  const totals = { auction: 0, trade: 0, contract: 0, rejection: 0 };
  return {
    format(events): string {
      for (const event of events) {
        if (event.type === "auctionStarted") totals.auction++;
        if (event.type === "rejected") totals.rejection++;
        if (event.type !== "trade") continue;
        totals.trade++;
        totals.contract += event.qty;
      }
      return format(events);
    },
    end(): string {
      const counts = Object.entries(totals).map(([noun, count]) => counted(count, noun));
      return `In all: ${counts.join(", ")}.\n`;
    },
  };
}

/** Trades outside auctions and rejections keep their rows, since a cross can end as either. */
function explained(): View["format"] {
  const explainer = new Explainer();
  let table = new EventTable();
  let rows = 0;
  const waiting: Event[] = [];
  const flush = (): string => table.format(waiting.splice(0));
  return (events) => {
    let text = "";
    for (const event of events) {
      const explanation = explainer.take(event);
      if (explanation) {
        text += `${flush()}${rows > 0 ? "\n" : ""}${explanationText(explanation)}`;
        table = new EventTable();
        rows = 0;
      } else if (event.type === "rejected" || (event.type === "trade" && event.auction === undefined)) {
        waiting.push(event);
        rows++;
      }
    }
    return text + flush();
  };
}

function viewFor({ json, explain, csv, all }: RunOptions): View {
  if (csv) {
    const format = (events: Event[]): string => csvRows(events.filter((each) => each.type === "trade").map(tradeCells));
    return { start: csvRows([TRADE_HEADER]), format };
  }
  if (json && explain) {
    const explainer = new Explainer();
    const explanations = (events: Event[]): object[] => events.flatMap((event) => explainer.take(event) ?? []);
    return { format: (events) => explanations(events).map(jsonLine).join("") };
  }
  if (json) return { format: (events) => events.map(jsonLine).join("") };
  const table = new EventTable({ all });
  return withTotals(explain ? explained() : (events) => table.format(events));
}

async function run(file: string, options: RunOptions): Promise<void> {
  const view = viewFor(options);
  let start = view.start ?? "";
  for await (const events of playFile(file)) {
    await write(start + view.format(events));
    start = "";
  }
  await write(view.end?.() ?? "");
}

export function addRun(program: Command): void {
  program
    .command("run")
    .summary("play a scenario on a virtual clock")
    .description("Play a scenario on a virtual clock, until every auction has ended, and print what happens.")
    .argument("<file>", "JSON Lines, a JSON array or CSV; - for standard input")
    .option("--explain", "tell each auction price by price and step by step")
    .option("--json", "print every event, or with --explain every explanation, as JSON Lines")
    .addOption(new Option("--csv", "print the trades as CSV").conflicts(["json", "explain"]))
    .addOption(new Option("--all", "put every event in the table, market data too").conflicts(["explain", "csv"]))
    .addHelpText(
      "after",
      examples("run auction.jsonl", "run auction.jsonl --explain", "run day.csv --csv > trades.csv", "run - --json"),
    )
    .action(run);
}
