import type { Command } from "commander";
import { scenarioSchema } from "../scenario/schema.ts";
import { examples } from "./help.ts";
import { write } from "./output.ts";

export function addSchema(program: Command): void {
  program
    .command("schema")
    .description("print the JSON Schema of a scenario's line")
    .option("--json", "print JSON, as it does anyway")
    .addHelpText("after", examples("schema > scenario.schema.json"))
    .action(() => write(`${JSON.stringify(scenarioSchema(), null, 2)}\n`));
}
