import { execFileSync, execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseScenario } from "../../src/scenario/read.ts";
import { PROGRAM, plainEnv } from "./program.ts";

const read = (file) => readFileSync(file, "utf8");
const blocks = (file, language) =>
  [...read(file).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);
const commandsIn = (file) =>
  blocks(file, "sh").flatMap((block) =>
    block
      .replaceAll("\\\n", "")
      .split(/\n|&&/)
      .map((line) => line.replace(/(^|\s)#.*/, "").trim())
      .filter(Boolean),
  );

/** test/package runs `npx betterfill` itself; here it would only add npm's time to start. */
function shell(command) {
  const direct = command.replaceAll("npx betterfill", `"${process.execPath}" "${PROGRAM}"`);
  return execSync(direct, { env: plainEnv(), encoding: "utf8", stdio: "pipe", timeout: 60_000 });
}

const readme = commandsIn("README.md");
const isNpm = (command) => command.startsWith("npm ");

test("the README's commands succeed, and print what it shows", () => {
  const printed = readme.flatMap((command) => (isNpm(command) ? [] : shell(command))).join("");
  expect(printed).not.toBe("");
  for (const shown of blocks("README.md", "text")) expect(printed).toContain(shown);
});

// These install, build or test the checkout, and so cannot run inside its tests.
test.each(readme.filter(isNpm))("the README's `%s` is run by CI or on a fresh copy", (command) => {
  expect(read(".ci/run") + read("test/package/install.test.ts")).toContain(command);
});

test("the commands on the command line's page succeed, and print what it shows", () => {
  for (const command of commandsIn("docs/cli.md")) expect(shell(command)).not.toBe("");
  const sessions = blocks("docs/cli.md", "console").map((block) => /^\$ (.*?)\n(.*)/s.exec(block));
  expect(sessions).not.toEqual([]);
  for (const [, command, shown] of sessions) expect(shell(command)).toBe(shown);
});

test.each(["README.md", "docs/library.md"].flatMap((file) => blocks(file, "js").map((code) => [file, code])))(
  "the program in %s prints what its comments say",
  (_, code) => {
    const printed = execFileSync(process.execPath, ["--input-type=module"], { input: code, encoding: "utf8" });
    expect(printed.trimEnd().split("\n")).toEqual(code.match(/(?<=^\/\/ ).*/gm));
  },
);

test("the CSV on the page about files is a scenario", () => {
  const types = parseScenario(blocks("docs/files.md", "csv")[0]).map((each) => each.command.type);
  expect(types).toEqual(["class", "list", "order", "cross"]);
});
