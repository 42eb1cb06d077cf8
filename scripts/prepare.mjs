// Builds everything that the package holds. npm runs this on `npm ci`, on `npm pack` and on an install from git.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";

// It also runs it on every `npx betterfill` in a checkout, which should not wait for a build.
if (process.env.npm_command === "exec" && existsSync("dist/cli.js")) process.exit();

// Standard output is left to npm, for `npm pack --json`.
const stdio = ["ignore", process.stderr, process.stderr];
execSync("npm run --silent build", { stdio });
rmSync("dist/types", { recursive: true, force: true });
execSync("tsc -p tsconfig.types.json", { stdio });
writeFileSync("dist/scenario.schema.json", execFileSync(process.execPath, ["dist/cli.js", "schema"]));
