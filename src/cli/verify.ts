import type { Command } from "commander";
import { describe } from "../explain/describe.ts";
import { counted } from "../explain/words.ts";
import { type Difference, type Verified, verifyExport } from "../journal/verify.ts";
import type { Event } from "../protocol/events.ts";
import { ScenarioError } from "../scenario/error.ts";
import { coreModule } from "../wasm/file.ts";
import { EXIT, Failure } from "./failure.ts";
import { examples } from "./help.ts";
import { readInput } from "./input.ts";
import { jsonLine, printable, styled, write } from "./output.ts";

interface VerifyOptions {
  hash?: string;
  json?: boolean;
}

/** The events of `own` that `other` lacks. A short line can hide the field that differs; then they are shown whole. */
function apart(label: string, own: Event[], other: Event[]): string[] {
  const whole = (event: Event): string => JSON.stringify({ ...event, seq: undefined });
  const [otherWhole, otherShort] = [new Set(other.map(whole)), new Set(other.map(describe))];
  return own
    .filter((event) => !otherWhole.has(whole(event)))
    .map((event) => `  ${label} ${otherShort.has(describe(event)) ? whole(event) : describe(event)}`);
}

function differenceText({ of, line, input, stored, decided }: Difference): string {
  const cause = input.command ? JSON.stringify(input.command) : `the time ${input.at}`;
  const changes = [...apart("stored:", stored, decided), ...apart("today: ", decided, stored)];
  const lines = changes.length > 0 ? changes : ["  the same events, in another order"];
  return `${[`${of}, line ${line}: today's rules differ on ${cause}`, ...lines].map(printable).join("\n")}\n`;
}

function verifiedText({ of, events, commands, differences, hash, sharing }: Verified): string {
  const verdict = styled(differences === 0 ? "green" : "red", counted(differences, "difference"));
  const decided = of === "registry" ? "" : `; ${counted(commands, "command")}, ${counted(events, "event")}, ${verdict}`;
  const placed = sharing
    ? `; ${counted(sharing.instruments, "instrument")} placed in ${counted(sharing.objects, "shared object")}`
    : "";
  return `${printable(of)}: the hash chain holds${decided}${placed}\n  last hash ${hash}\n`;
}

async function* findings(files: string[]): AsyncGenerator<Difference | Verified> {
  for (const file of files) {
    try {
      yield* verifyExport(readInput(file), coreModule());
    } catch (error) {
      throw error instanceof ScenarioError && file !== "-"
        ? new Failure(`${file}: ${error.message}`, EXIT.input)
        : error;
    }
  }
}

async function verify(files: string[], { hash, json }: VerifyOptions): Promise<void> {
  let differences = 0;
  let hashFound = false;
  for await (const finding of findings(files)) {
    if (finding.type === "difference") differences++;
    else hashFound ||= finding.hash === hash?.toLowerCase();
    if (json) await write(jsonLine(finding));
    else await write(finding.type === "difference" ? differenceText(finding) : verifiedText(finding));
  }
  if (hash !== undefined && !hashFound) throw new Failure(`no export ends with the hash ${hash}`, EXIT.input);
  if (differences > 0) throw new Failure(`${counted(differences, "difference")} from today's rules`, EXIT.input);
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .summary("check exported journals offline")
    .description("Check an export's hash chain, and decide its commands again to show where today's rules differ.")
    .argument("<files...>", "exports from GET /v1/instruments/SYMBOL/journal; - for standard input")
    .option("--hash <hash>", "fail unless an export ends with this hash, which you have kept elsewhere")
    .option("--json", "print each difference and each export's result as JSON Lines")
    .addHelpText("after", examples("verify journal.jsonl", "verify backup/*.jsonl --json"))
    .action(verify);
}
