import { type Command, InvalidArgumentError } from "commander";
import type { ClassInfo } from "../protocol/http.ts";
import { type Placement, placement } from "../protocol/settings.ts";
import { warningAbout } from "../protocol/warnings.ts";
import { runExample } from "./example.ts";
import { EXIT, Failure } from "./failure.ts";
import { examples } from "./help.ts";
import { keywordOption } from "./input.ts";
import { type Demo, startDemo } from "./live/demo.ts";
import { jsonLine, printable, write } from "./output.ts";
import { call } from "./server/calls.ts";
import { KEY_VARIABLE } from "./server/config.ts";
import { PortInUse, type Server, startServer } from "./server/start.ts";

interface ServeOptions {
  port?: number;
  data: string;
  example?: boolean;
  demo?: boolean;
  placement?: Placement;
  json?: boolean;
}

const USUAL_PORT = 8787;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

async function start({ port, data }: ServeOptions): Promise<Server> {
  try {
    return await startServer({ data, port: port ?? USUAL_PORT });
  } catch (error) {
    if (port === undefined && error instanceof PortInUse) return startServer({ data });
    throw error;
  }
}

/** A key from the environment is not printed, since this output often ends up in a log. */
function greeting({ url, operatorKey, logFile, pid }: Server, { data, json }: ServeOptions): string {
  const key = process.env[KEY_VARIABLE] ? undefined : operatorKey;
  if (json) return jsonLine({ url, operatorKey: key, logFile, pid });
  return `Betterfill is serving at ${url} (Ctrl-C stops it)
  Operator key  ${key ?? `from ${KEY_VARIABLE}`}
  Data          ${printable(data)}
  Log           ${printable(logFile)}
`;
}

/** A service that cannot answer yet, such as one with `badLimits`, says why to each request, so that is left to it. */
async function warnAboutClasses({ url, operatorKey }: Server): Promise<void> {
  const listed = await call<{ classes: ClassInfo[] }>(`${url}/v1/classes`, operatorKey).catch(() => undefined);
  for (const { settings } of listed?.classes ?? []) {
    const warning = warningAbout(settings);
    if (warning) console.error(printable(`Warning: ${warning}`));
  }
}

async function serve(options: ServeOptions): Promise<void> {
  if (options.placement && !options.example && !options.demo) {
    throw new Failure(
      "--placement is for the class that --example or --demo lists, and neither is given; any other class takes its placement from its class command",
      EXIT.usage,
    );
  }
  const stopped = new Promise<undefined>((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve(undefined));
  });
  const server = await start(options);
  // With --json, standard output holds that one line.
  const tell = async (text: string): Promise<void> => (options.json ? void process.stderr.write(text) : write(text));
  let demo: Demo | undefined;
  try {
    const example = options.example
      ? await Promise.race([runExample(server, options.data, options.placement), stopped])
      : undefined;
    await tell(example?.story ?? "");
    if (options.demo) demo = await startDemo(server, options.data, options.placement);
    await write(greeting(server, options));
    await tell((example?.invitation ?? "") + (demo?.text ?? ""));
    await warnAboutClasses(server);
    const ending = await Promise.race([server.ended, stopped]);
    // Ctrl-C reaches workerd too, and its end can be heard of first.
    if (ending === undefined || ending === 0 || STOP_SIGNALS.includes(String(ending))) return;
    throw new Failure(`the service stopped (${ending}); see ${server.logFile}`, EXIT.service);
  } finally {
    await demo?.stop();
    await server.stop();
  }
}

export function addServe(program: Command): void {
  program
    .command("serve")
    .summary("run the live service on this machine")
    .description(
      `Run the service on 127.0.0.1. The operator's key is ${KEY_VARIABLE}, or else is made and kept in the data folder.`,
    )
    .option(
      "--port <number>",
      `0 takes any free port (default: ${USUAL_PORT}, or a free one if that is in use)`,
      portNumber,
    )
    .option("--data <folder>", "where everything is stored", ".betterfill")
    .option("--example", "list class XYZ, run one auction in it and explain it")
    .option("--demo", "list class DEMO, and keep simulated market makers and brokers trading in it")
    .addOption(
      keywordOption(
        "--placement <name>",
        "which instruments of the --example or --demo class share a Durable Object",
        placement.options,
      ),
    )
    .option("--json", "print the address and the key as one line of JSON")
    .addHelpText(
      "after",
      examples("serve --port 8787 --data venue", "serve --example", "serve --demo --placement expiry"),
    )
    .action(serve);
}
