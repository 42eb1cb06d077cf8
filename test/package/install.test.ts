import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { launch, parseLines, plainEnv, scratch } from "../cli/program.ts";

/** A user's shell has the machine's own Node, and none of this checkout's tools. */
const env = {
  ...Object.fromEntries(Object.entries(plainEnv()).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name))),
  PATH: (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
};
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function packed(folder) {
  run(".", "npm", "pack", "--pack-destination", folder);
  return join(folder, readdirSync(folder)[0]);
}

/** The files as they are now, with nothing installed or built. */
function copyTo(folder) {
  const filter = (path) => !/^(node_modules|build|dist|\.git|\.wrangler|\.betterfill)$/.test(relative(".", path));
  cpSync(".", folder, { recursive: true, filter });
  return folder;
}

function repository(folder) {
  copyTo(folder);
  run(folder, "git", "init");
  run(folder, "git", "add", ".");
  run(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Copy");
  return `git+${pathToFileURL(folder)}`;
}

/** Bundles a Worker that uses the library, as wrangler would, and gives what it logs on workerd. */
function inWorker(project) {
  const contents = 'import { inProcess } from "./user.mjs"; export default { test: () => console.log(inProcess()) };';
  const how = { bundle: true, format: "esm", conditions: ["workerd", "browser"], external: ["*.wasm"] };
  buildSync({ ...how, stdin: { contents, resolveDir: project }, outfile: join(project, "worker.js") });
  cpSync("test/package/user.capnp", join(project, "user.capnp"));
  return run(project, join(project, "node_modules/.bin/workerd"), "test", "user.capnp");
}

test.each([
  ["a packed tarball", packed],
  ["a git URL", repository],
])("installed from %s, the program, the library, the client and the types all work", async (_, source) => {
  const project = join(scratch(), "a project");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{"type":"module"}');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source(scratch()));
  expect(readdirSync(join(project, "node_modules"))).not.toContain("assemblyscript");

  const program = join(project, "node_modules/.bin/betterfill");
  const explained = run(project, program, "run", "node_modules/betterfill/examples/cboe.jsonl", "--explain");
  expect(explained).toContain("40% of the 80 left after customers is 32");

  cpSync("test/package/user.mts", join(project, "user.mts"));
  const strictly = ["--strict", "--target", "es2022", "--module", "nodenext"];
  run(project, process.execPath, resolve("node_modules/typescript/bin/tsc"), ...strictly, "user.mts");

  expect(inWorker(project)).toContain("in process: $200.00");

  const server = launch(program, ["serve", "--port", "0", "--json"], { cwd: project, env });
  const [{ url, operatorKey }] = parseLines(await server.until(/\}\n/));
  const main = `import { main } from "./user.mjs"; console.log(await main("${url}", "${operatorKey}"))`;
  const schema = 'console.log(require("betterfill/scenario.schema.json").title)';
  expect(run(project, "node", "--input-type=module", "-e", main)).toBe("in process: $200.00; live: 100 filled\n");
  expect(run(project, "node", "--input-type=commonjs", "-e", schema)).toBe("Betterfill command\n");
  expect(await (await fetch(url)).text()).toContain("<title>");
  server.signal("SIGINT");
  expect(await server.closed).toEqual([0, null]);
});

test("with nothing built, npm start runs an auction and keeps serving, and npx then builds nothing", async () => {
  const cwd = copyTo(scratch());
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  const { until } = launch("sh", ["-c", "npm start"], { cwd, env });
  const output = await until(/\/auctions\n/);
  expect(output).toContain("saved $240.00 against the NBBO");
  expect((await fetch(`${/serving at (\S+)/.exec(output)[1]}/health`)).status).toBe(200);

  const built = () => statSync(join(cwd, "dist/cli.js")).mtimeMs;
  const before = built();
  const npx = ["--cache", scratch(), "betterfill", "run", "examples/cboe.jsonl", "--csv"];
  expect(run(cwd, "npx", ...npx)).toMatch(/^at,symbol,/);
  expect(built()).toBe(before);
});
