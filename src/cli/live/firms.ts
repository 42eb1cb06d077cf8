// The operator's commands against one firm.
import type { Command } from "commander";
import type { LiveCommand } from "../../client/index.ts";
import { counted } from "../../explain/words.ts";
import { EXIT, Failure } from "../failure.ts";
import { examples } from "../help.ts";
import { jsonLine, printable, write } from "../output.ts";
import { type ServiceOptions, withClient, withServiceOptions } from "./connect.ts";

interface FirmOptions extends ServiceOptions {
  class?: string;
}

function carryOut(command: LiveCommand, options: FirmOptions, told: (cancels: string) => string): Promise<void> {
  return withClient(options, async (client) => {
    const { events, results } = await client.send(command);
    if (results[0]?.status !== "accepted")
      throw new Failure("the service did not finish, so send the command again", EXIT.service);
    const cancelled = events.filter(({ type }) => type === "cancelled");
    const cancels = `${counted(cancelled.length, "order")} cancelled, counting each side of a quote`;
    await write(options.json ? cancelled.map(jsonLine).join("") : `${printable(told(cancels))}\n`);
  });
}

function whereOf(options: FirmOptions): string {
  return options.class === undefined ? "in every class" : `in ${options.class}`;
}

export function addFirmCommands(program: Command): void {
  const command = (name: string, summary: string, description: string): Command =>
    withServiceOptions(program.command(name))
      .summary(summary)
      .description(`${description} It needs the operator's key.`)
      .argument("<firm>")
      .option("--json", "print each cancelled event as JSON Lines")
      .addHelpText("after", examples(`${name} ALPHA --class XYZ`));
  command("cancel", "cancel all of a firm's interest in a class", "Cancel a firm's orders, quotes and responses.")
    .requiredOption("--class <name>", "the class")
    .action((firm: string, options: FirmOptions) =>
      carryOut({ type: "massCancel", firm, class: options.class }, options, (cancels) => `${firm}: ${cancels}.`),
    );
  command("suspend", "stop a firm from trading", "Cancel a firm's interest, and reject its new interest until resume.")
    .option("--class <name>", "one class, in place of all")
    .action((target: string, options: FirmOptions) =>
      carryOut(
        { type: "suspend", target, class: options.class },
        options,
        (cancels) => `${target} is suspended ${whereOf(options)}: ${cancels}.`,
      ),
    );
  command("resume", "let a suspended firm trade again", "Lift a firm's suspension.")
    .option("--class <name>", "one class, in place of all")
    .action((target: string, options: FirmOptions) =>
      carryOut(
        { type: "resume", target, class: options.class },
        options,
        () => `${target} may trade ${whereOf(options)}.`,
      ),
    );
}
