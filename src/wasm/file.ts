import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A file that the build made. The package's root is the same seen from the source, a bundle or an install. */
export function builtFile(name: string): string {
  return join(dirname(createRequire(import.meta.url).resolve("betterfill/package.json")), "dist", name);
}

let compiled: WebAssembly.Module | undefined;

/** The compiled core. In the library's bundles, `embedded.js` or `workerd.js` stands in for this file. */
export function coreModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(readFileSync(builtFile("core.wasm")));
  return compiled;
}
