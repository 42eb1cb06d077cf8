import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { builtFile } from "../../wasm/file.ts";

/** What the build takes from wrangler.toml. */
interface WorkerSettings {
  compatibilityDate: string;
  compatibilityFlags: string[];
  objects: { binding: string; className: string }[];
  vars: Record<string, unknown>;
}

export const KEY_VARIABLE = "BETTERFILL_OPERATOR_KEY";

/** Cap'n Proto text, byte by byte where it is not plain ASCII. */
function text(value: string): string {
  const bytes = Buffer.from(value).toString("latin1");
  return `"${bytes.replace(/[^ -~]|["\\]/g, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`)}"`;
}

function variable([name, value]: [string, unknown]): string {
  return `(name = ${text(name)}, ${typeof value === "string" ? `text = ${text(value)}` : `json = ${text(JSON.stringify(value))}`})`;
}

/** The variables in the environment that are meant for the service. They stay out of the configuration file. */
export function serviceVariables(env: NodeJS.ProcessEnv): Record<string, string> {
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (name.startsWith("BETTERFILL_") && value ? [[name, value]] : [])),
  );
}

/** Writes workerd's configuration, with the files that it embeds beside it, and gives its path. */
export function writeConfig(folder: string, fromEnvironment: string[]): string {
  const settings: WorkerSettings = JSON.parse(readFileSync(builtFile("worker.json"), "utf8"));
  const bindings = [
    ...settings.objects.map(
      ({ binding, className }) => `(name = ${text(binding)}, durableObjectNamespace = ${text(className)})`,
    ),
    ...Object.entries(settings.vars)
      .filter(([name]) => !fromEnvironment.includes(name))
      .map(variable),
    ...fromEnvironment.map((name) => `(name = ${text(name)}, fromEnvironment = ${text(name)})`),
  ];
  // The unique key decides each object's id and folder: a change to it would hide all stored data.
  const namespaces = settings.objects.map(
    ({ className }) => `(className = ${text(className)}, uniqueKey = ${text(className)}, enableSql = true)`,
  );
  const config = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "betterfill", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js"), (name = "core.wasm", wasm = embed "core.wasm")],
      compatibilityDate = ${text(settings.compatibilityDate)},
      compatibilityFlags = [${settings.compatibilityFlags.map(text).join(", ")}],
      bindings = [${bindings.join(", ")}],
      durableObjectNamespaces = [${namespaces.join(", ")}],
      durableObjectStorage = (localDisk = "objects"),
    )),
    (name = "objects", disk = (writable = true)),
    (name = "internet", network = (allow = [])),
  ],
  sockets = [(name = "http", http = (), service = "betterfill")],
);
`;
  mkdirSync(folder, { recursive: true });
  for (const name of ["worker.js", "core.wasm"]) writeFileSync(join(folder, name), readFileSync(builtFile(name)));
  writeFileSync(join(folder, "workerd.capnp"), config);
  return join(folder, "workerd.capnp");
}
