import { type Command, Option } from "commander";
import { classSettings, placement } from "../protocol/settings.ts";
import { type ChainOptions, readChain } from "../scenario/chain.ts";
import { examples } from "./help.ts";
import { readInput } from "./input.ts";
import { jsonLine, write } from "./output.ts";

function tellOfLargeClass(name: string, series: number): void {
  console.error(
    `Class ${name} has ${series.toLocaleString("en-US")} series, so its placement is expiry; to choose otherwise, give --placement series or --placement class.`,
  );
}

export function addChain(program: Command): void {
  const { increment, rulebook } = classSettings.shape;
  program
    .command("chain")
    .summary("turn an option chain into commands")
    .description("Print the class, list and away commands for a Cboe quote table, or a table of symbol, bid and ask.")
    .argument("<file>", "the table, or - for standard input")
    .option("--class <name>", "put every series in a class of this name")
    .option("--roots <roots>", "further roots of the class, with commas between", (text) => text.split(","))
    .addOption(new Option("--increment <name>", "the class's price increment").choices(increment.options))
    .addOption(new Option("--rulebook <name>", "the class's rulebook").choices(rulebook.options))
    .addOption(
      new Option(
        "--placement <name>",
        "which of the class's instruments share a Durable Object; without it, a large class gets expiry",
      ).choices(placement.options),
    )
    .option("--json", "print JSON Lines, as it does anyway")
    .addHelpText("after", examples("chain quotedata.csv > spx.jsonl", "chain quotedata.csv --increment standard"))
    .action(async (file: string, options: ChainOptions) => {
      const commands = await readChain(readInput(file), { ...options, onLargeClass: tellOfLargeClass });
      // People add their own lines to these, and look for `type` first.
      await write(commands.map(({ type, ...fields }) => jsonLine({ type, ...fields })).join(""));
    });
}
