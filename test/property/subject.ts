import { Core } from "../../src/engine/core.ts";
import { Engine } from "../../src/engine/engine.ts";
import { coreModule } from "../../src/wasm/file.ts";

/** In process a leg is always there, so an `outage` line stands in for a strategy that loses its legs for a moment. */
class EngineWithOutages extends Engine {
  override send(input) {
    if (input.type !== "outage") return super.send(input);
    const readLegs = () => super.send({ ...input, type: "massCancel", firm: "nobody" });
    return [...readLegs(), ...this.instrument(input.symbol).legsUnavailable(this.now), ...readLegs()];
  }
}

export const newEngine = () => new EngineWithOutages(coreModule());
export const newCore = () => new Core(coreModule());
