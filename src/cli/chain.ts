import type { Command } from "commander";
import { classSettings, placement } from "../protocol/settings.ts";
import { Chain, type ChainOptions } from "../scenario/chain.ts";
import { ScenarioError } from "../scenario/error.ts";
import { EXIT, Failure } from "./failure.ts";
import { examples } from "./help.ts";
import { keywordOption, readInput } from "./input.ts";
import { jsonLine, printable, write } from "./output.ts";

function tell(sentence: string): void {
  console.error(printable(sentence));
}

function tellOfLargeClass(name: string, series: number): void {
  tell(
    `Class ${name} has ${series.toLocaleString("en-US")} series, so its placement is expiry; to choose otherwise, give --placement series or --placement class.`,
  );
}

async function printChain(files: string[], options: ChainOptions): Promise<void> {
  const chain = new Chain({ ...options, onLargeClass: tellOfLargeClass, onNote: tell });
  for (const file of files) {
    const source = files.length > 1 ? `${file === "-" ? "standard input" : file}: ` : "";
    try {
      for (const note of await chain.add(readInput(file))) tell(source + note);
    } catch (error) {
      throw error instanceof ScenarioError ? new Failure(source + error.message, EXIT.input) : error;
    }
  }
  // People add their own lines to these, and look for `type` first.
  const lines = chain.commands().map(({ type, ...fields }) => jsonLine({ type, ...fields }));
  await write(lines.join(""));
}

export function addChain(program: Command): void {
  const { increment, rulebook } = classSettings.shape;
  program
    .command("chain")
    .summary("turn an option chain into commands")
    .description("Print the class, list and away commands for option chains from Cboe, a broker or a data vendor.")
    .argument("<files...>", "tables or JSON, or - for standard input")
    .option("--class <name>", "put every series in a class of this name, which is the root if the table has none")
    .option("--roots <roots>", "further roots of the class, with commas between", (text) => text.split(","))
    .option("--expiry <date>", "the expiry, for a table with no symbols that does not name it")
    .addOption(keywordOption("--date-order <order>", "how to read an expiry such as 01/08/2027", ["mdy", "dmy"]))
    .addOption(keywordOption("--increment <name>", "the class's price increment", increment.options))
    .addOption(keywordOption("--rulebook <name>", "the class's rulebook", rulebook.options))
    .addOption(
      keywordOption(
        "--placement <name>",
        "which of the class's instruments share a Durable Object; without it, a large class gets expiry",
        placement.options,
      ),
    )
    .option("--json", "print JSON Lines, as it does anyway")
    .addHelpText(
      "after",
      examples("chain quotedata.csv > spx.jsonl", "chain january.csv february.csv --increment standard"),
    )
    .action(printChain);
}
