// Bundles the program, the library and the Worker into dist/. `npm run build:core` must have run.
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { parse as parseToml } from "smol-toml";
import { buildConsole } from "./build-console.mjs";

/** A program that is running, or another build, never sees half a file. */
function put(name, contents, mode = 0o644) {
  const draft = `dist/.${name}.${process.pid}`;
  writeFileSync(draft, contents, { mode });
  renameSync(draft, `dist/${name}`);
}

const bundledPackages = new Set();

function noteInputs(paths) {
  for (const path of paths) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path) ?? [];
    if (folder) bundledPackages.add(folder);
  }
}

async function bundle(name, entry, { mode, ...options }) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    outfile: `dist/${name}`,
    bundle: true,
    format: "esm",
    target: "es2023",
    legalComments: "none",
    logLevel: "warning",
    metafile: true,
    write: false,
    ...options,
  });
  noteInputs(Object.keys(metafile.inputs));
  put(name, outputFiles[0].contents, mode);
}

/** Workers run only WASM that was compiled ahead, so there the core stays a file of its own. */
const coreBeside = {
  name: "core-beside",
  setup: (plugin) => plugin.onResolve({ filter: /core\.wasm$/ }, () => ({ path: "./core.wasm", external: true })),
};

/** Puts a platform's own way of loading the core in place of the one that reads a file. */
function coreFrom(platform) {
  const path = `${process.cwd()}/src/wasm/${platform}.js`;
  return { name: "core-from", setup: (plugin) => plugin.onResolve({ filter: /wasm\/file\.ts$/ }, () => ({ path })) };
}

function buildProgram() {
  // One file starts in a third of the time that its libraries take to load one by one.
  return bundle("cli.js", "src/cli/main.ts", {
    platform: "node",
    external: ["workerd", "bufferutil", "utf-8-validate"],
    banner: {
      js: '#!/usr/bin/env node\nimport { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
    mode: 0o755,
  });
}

function buildLibraries() {
  const library = { platform: "neutral", packages: "external" };
  return Promise.all([
    bundle("index.js", "src/index.ts", { ...library, plugins: [coreFrom("embedded")], loader: { ".wasm": "binary" } }),
    bundle("index.workerd.js", "src/index.ts", { ...library, plugins: [coreFrom("workerd"), coreBeside] }),
    bundle("client.js", "src/client/index.ts", library),
  ]);
}

/** `betterfill serve` runs this Worker with the settings that a deployment has, taken from wrangler.toml. */
async function buildWorker() {
  const wrangler = parseToml(readFileSync("wrangler.toml", "utf8"));
  await bundle("worker.js", wrangler.main, {
    platform: "browser",
    conditions: ["workerd", "worker"],
    external: ["cloudflare:*", "node:*"],
    loader: { ".txt": "text", ".html": "text" },
    plugins: [coreBeside],
  });
  const settings = {
    compatibilityDate: wrangler.compatibility_date,
    compatibilityFlags: wrangler.compatibility_flags ?? [],
    objects: wrangler.durable_objects.bindings.map(({ name, class_name }) => ({
      binding: name,
      className: class_name,
    })),
    vars: wrangler.vars ?? {},
  };
  put("worker.json", JSON.stringify(settings, null, 2));
}

function licences() {
  const notices = [...bundledPackages].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : ""}`;
  });
  return `The files in this folder include the following software.\n\n${notices.join("\n\n---\n\n")}\n`;
}

mkdirSync("dist", { recursive: true });
put("core.wasm", readFileSync("build/core.wasm"));
// One part's fault does not keep the others from being built.
const results = await Promise.allSettled([buildProgram(), buildLibraries(), buildConsole().then(noteInputs)]);
// The Worker holds the console, so it comes after.
results.push(...(await Promise.allSettled([buildWorker()])));
put("licences.txt", licences());
for (const { status, reason } of results) {
  if (status === "fulfilled") continue;
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}
