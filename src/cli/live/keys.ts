import type { Command } from "commander";
import type { KeyInfo } from "../../client/index.ts";
import { Columns, header } from "../columns.ts";
import { EXIT, Failure } from "../failure.ts";
import { examples } from "../help.ts";
import { keywordOption } from "../input.ts";
import { jsonLine, printable, write } from "../output.ts";
import { type ServiceOptions, withClient, withServiceOptions } from "./connect.ts";

interface CreateOptions extends ServiceOptions {
  role: KeyInfo["role"];
  label?: string;
}

function timeOf(at: number | undefined): string {
  return at === undefined ? "" : `${new Date(at).toISOString().slice(0, 19)}Z`;
}

function table(keys: KeyInfo[]): string {
  if (keys.length === 0) return "No keys. `betterfill keys create FIRM` makes one.\n";
  return new Columns("llllll").format([
    header("id", "role", "firm", "label", "created", "revoked"),
    ...keys.map((key) => [
      key.id,
      key.role,
      key.firm ?? "",
      key.label ?? "",
      timeOf(key.createdAt),
      timeOf(key.revokedAt),
    ]),
  ]);
}

function list(options: ServiceOptions & { all?: boolean }): Promise<void> {
  return withClient(options, async (client) => {
    const keys = (await client.keys()).filter(({ revokedAt }) => options.all || revokedAt === undefined);
    await write(options.json ? keys.map(jsonLine).join("") : table(keys));
  });
}

async function create(firm: string | undefined, options: CreateOptions): Promise<void> {
  const { role, label, json } = options;
  if ((role === "firm") !== (firm !== undefined)) {
    throw new Failure("name either a firm, or --role feed or --role operator", EXIT.usage);
  }
  await withClient(options, async (client) => {
    const made = await client.createKey({ role, firm, label });
    // Standard output holds the key alone, for KEY=$(betterfill keys create FIRM).
    await write(json ? jsonLine(made) : `${printable(made.key)}\n`);
    if (!json) console.error(printable(`Key ${made.id} is for ${firm ?? `the ${role}`}. It is not shown again.`));
  });
}

function revoke(id: string, options: ServiceOptions): Promise<void> {
  return withClient(options, async (client) => {
    await client.revokeKey(id);
    await write(options.json ? jsonLine({ id, revoked: true }) : `Key ${printable(id)} is revoked.\n`);
  });
}

export function addKeys(program: Command): void {
  // The shared options belong to `keys`, so that they may stand before or after the subcommand.
  const keys = withServiceOptions(program.command("keys"))
    .summary("list, create and revoke a service's keys")
    .description("Manage the keys of a live service, with the operator's key.")
    .option("--json", "print JSON Lines")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText(
      "after",
      examples("keys", "keys create BROKER --label desk", "keys create --role feed", "keys revoke ID"),
    );
  const subcommand = (name: string, description: string, example: string): Command =>
    keys
      .command(name, { isDefault: name === "list" })
      .description(description)
      .addHelpText("after", examples(`keys ${name} ${example}`));
  subcommand("list", "list the keys in use", "--all")
    .option("--all", "revoked keys too")
    .action((_: unknown, command: Command) => list(command.optsWithGlobals()));
  subcommand("create", "make a key, and print it", "BROKER --label desk")
    .argument("[firm]", "the firm that it trades for")
    .addOption(keywordOption("--role <role>", "what it may do", ["firm", "feed", "operator"]).default("firm"))
    .option("--label <text>", "a note for the list")
    .action((firm: string | undefined, _: unknown, command: Command) => create(firm, command.optsWithGlobals()));
  subcommand("revoke", "stop a key from working, and close its streams", "ID")
    .argument("<id>", "the key's id, from the list")
    .action((id: string, _: unknown, command: Command) => revoke(id, command.optsWithGlobals()));
}
