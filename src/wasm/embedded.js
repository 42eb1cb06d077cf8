// For Node and browsers the core's bytes are part of the bundle, so a user's own bundler has no file to find.
import bytes from "../../build/core.wasm";

let compiled;

export function coreModule() {
  compiled ??= new WebAssembly.Module(bytes);
  return compiled;
}
