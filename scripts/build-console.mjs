// Bundles the console into build/console.txt, one text module that the Worker imports. A Worker with its pages inside
// it runs the same under wrangler, on bare workerd and in tests. `npm run build:core` must have run.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { build } from "esbuild";

const TYPES = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** `import examples from "examples"` gives the scenarios in examples/, by name. */
const examples = {
  name: "examples",
  setup(plugin) {
    plugin.onResolve({ filter: /^examples$/ }, ({ path }) => ({ path, namespace: "examples" }));
    plugin.onLoad({ filter: /^/, namespace: "examples" }, () => {
      const files = existsSync("examples") ? readdirSync("examples").filter((file) => file.endsWith(".jsonl")) : [];
      const texts = files.sort().map((file) => [basename(file, ".jsonl"), readFileSync(`examples/${file}`, "utf8")]);
      return { contents: JSON.stringify(Object.fromEntries(texts)), loader: "json" };
    });
  },
};

function asset(extension, bytes) {
  const binary = extension === ".wasm";
  return { type: TYPES[extension], binary, body: Buffer.from(bytes).toString(binary ? "base64" : "utf8") };
}

/** Gives the paths of the files that went into the bundle. */
export async function buildConsole() {
  const { outputFiles, metafile } = await build({
    entryPoints: ["src/console/main.tsx", "src/console/styles/index.css", "src/console/icon.svg"],
    tsconfig: "tsconfig.console.json",
    outdir: "build/assets",
    publicPath: "/assets",
    entryNames: "[name]-[hash]",
    loader: { ".wasm": "file", ".svg": "copy" },
    plugins: [examples],
    // The client loads this only where there is no WebSocket.
    external: ["ws"],
    bundle: true,
    minify: true,
    format: "esm",
    target: ["es2023", "chrome123", "firefox120", "safari17.5"],
    logLevel: "warning",
    metafile: true,
    write: false,
  });
  const assets = Object.fromEntries(
    outputFiles.map(({ path, contents }) => [basename(path), asset(extname(path), contents)]),
  );
  const page = readFileSync("src/console/index.html", "utf8").replace(
    /\/assets\/\w+(\.\w+)/g,
    (_, extension) => `/assets/${Object.keys(assets).find((name) => name.endsWith(extension))}`,
  );
  const version = createHash("sha256").update(page).digest("hex").slice(0, 16);
  mkdirSync("build", { recursive: true });
  // A build that runs beside this one never sees half a file.
  const draft = `build/.console.${process.pid}`;
  writeFileSync(draft, JSON.stringify({ page, version, assets }));
  renameSync(draft, "build/console.txt");
  return Object.keys(metafile.inputs);
}

if (import.meta.main) await buildConsole();
