import { type Command, InvalidArgumentError } from "commander";
import { Engine } from "../engine/engine.ts";
import { Tally } from "../explain/tally.ts";
import { InputError } from "../protocol/errors.ts";
import { AuctionNumbers } from "../scenario/auction-numbers.ts";
import { playLine } from "../scenario/play.ts";
import { readScenarioBatches, type ScenarioLine } from "../scenario/read.ts";
import { coreModule } from "../wasm/file.ts";
import { type Comparison, comparisonText } from "./compare/text.ts";
import { AS_WRITTEN, readVariant, rulebooks, under, type Variant } from "./compare/variants.ts";
import { examples } from "./help.ts";
import { readInput } from "./input.ts";
import { jsonLine, write } from "./output.ts";

/** An engine for each variant, side by side, so that the scenario is read once. */
class Venues {
  readonly #written = new Engine(coreModule());
  readonly #venues: { variant: Variant; engine: Engine; numbers: AuctionNumbers }[];
  readonly #tally: Tally;

  constructor(variants: Variant[]) {
    this.#venues = variants.map((variant) => ({
      variant,
      engine: new Engine(coreModule()),
      numbers: new AuctionNumbers(),
    }));
    this.#tally = new Tally(variants.length);
  }

  play({ line, command }: ScenarioLine): void {
    const written = playLine(this.#written, { line, command });
    const results = this.#venues.map(({ variant, engine, numbers }) => {
      const own = numbers.translate(under(variant, command));
      const events = own ? playLine(engine, { line, command: own }) : engine.advance(this.#written.now);
      numbers.learn(written, events);
      return events;
    });
    this.#tally.take(results);
  }

  finish(): Comparison {
    this.#tally.take(this.#venues.map(({ engine }) => engine.finish()));
    const variants = this.#venues.map(({ variant }) => variant.name);
    return { variants, orders: this.#tally.orders(), rejections: this.#tally.rejections() };
  }
}

async function compare(file: string, given: Variant[] | undefined): Promise<Comparison> {
  const chosen = given?.length === 1 ? [AS_WRITTEN, ...given] : given;
  let venues: Venues | undefined;
  for await (const lines of readScenarioBatches(readInput(file))) {
    for (const line of lines) {
      venues ??= new Venues(chosen ?? rulebooks(line.command));
      venues.play(line);
    }
  }
  return (venues ?? new Venues(chosen ?? rulebooks(undefined))).finish();
}

function addVariant(text: string, earlier: Variant[] = []): Variant[] {
  try {
    return [...earlier, readVariant(text)];
  } catch (error) {
    throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
  }
}

export function addCompare(program: Command): void {
  program
    .command("compare")
    .summary("play a scenario under each rulebook, or under other settings")
    .description(
      "Play a scenario under each rulebook, or under other class settings, and show who gains and who loses.",
    )
    .argument("<file>", "a scenario, or - for standard input")
    .option(
      "--settings <settings>",
      "class settings as NAME=VALUE pairs or JSON; once to compare with the scenario as written, or once for each column",
      addVariant,
    )
    .option("--json", "print the comparison as one JSON object")
    .addHelpText(
      "after",
      examples(
        "compare auction.jsonl",
        "compare auction.jsonl --settings allocation=priceTime",
        'compare auction.jsonl --settings rulebook=edgx --settings "rulebook=edgx aim.priorityOrders=true"',
      ),
    )
    .action(async (file: string, options: { settings?: Variant[]; json?: boolean }) => {
      const comparison = await compare(file, options.settings);
      await write(options.json ? jsonLine(comparison) : comparisonText(comparison));
    });
}
