// Node, Workers and browsers have different globals, so each has its own tsconfig.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";

const projects = readdirSync(".").filter((file) => /^tsconfig(\.(?!base|types)\w+)?\.json$/.test(file));
const failed = projects.filter((file) => spawnSync(`tsc -p ${file}`, { stdio: "inherit", shell: true }).status !== 0);
process.exit(failed.length === 0 ? 0 : 1);
