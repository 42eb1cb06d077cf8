import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError } from "../protocol/errors.ts";
import { ScenarioError } from "../scenario/error.ts";
import { addChain } from "./chain.ts";
import { addCompare } from "./compare.ts";
import { causeOf, EXIT, Failure } from "./failure.ts";
import { examples } from "./help.ts";
import { withoutDash } from "./input.ts";
import { addFirmCommands } from "./live/firms.ts";
import { addKeys } from "./live/keys.ts";
import { addOrders } from "./live/orders.ts";
import { addSend } from "./live/send.ts";
import { addWatch } from "./live/watch.ts";
import { printable } from "./output.ts";
import { clearProgress } from "./progress.ts";
import { addReport } from "./report.ts";
import { addRun } from "./run.ts";
import { addSchema } from "./schema.ts";
import { addServe } from "./serve.ts";
import { addVerify } from "./verify.ts";

/** Says what went wrong, and gives the exit code. */
function report(error: unknown): number {
  clearProgress();
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof Failure || error instanceof ScenarioError || error instanceof InputError) {
    console.error(`betterfill: ${error.message.split("\n").map(printable).join("\n")}`);
    return error instanceof Failure ? error.exitCode : EXIT.input;
  }
  console.error("betterfill: this is a fault in Betterfill; please report it.\n", error);
  return EXIT.internal;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` closes the pipe when it has had enough.
  if (error.code === "EPIPE") process.exit();
  process.exit(report(new Failure(`cannot write the output: ${causeOf(error)}`, EXIT.input)));
});

const program = new Command("betterfill")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride()
  .showHelpAfterError("Add --help to see the usage.")
  .addHelpText("after", examples("run auction.jsonl --explain", "compare auction.jsonl", "serve --example"));

addRun(program);
addCompare(program);
addChain(program);
addSchema(program);
addServe(program);
addSend(program);
addWatch(program);
addOrders(program);
addKeys(program);
addFirmCommands(program);
addVerify(program);
addReport(program);

try {
  await program.parseAsync(process.argv.map(withoutDash));
} catch (error) {
  process.exitCode = report(error);
}
