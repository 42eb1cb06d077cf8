// The benchmarks are TypeScript, and share the product's source. This bundles them and runs the result.
import { build } from "esbuild";

const outfile = "build/bench.mjs";
await build({
  entryPoints: ["bench/main.ts"],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  logLevel: "warning",
});
await import(`../${outfile}`);
