// Workers refuse to compile WASM at run time, and import it as a compiled module instead.
import compiled from "../../build/core.wasm";

export function coreModule() {
  return compiled;
}
