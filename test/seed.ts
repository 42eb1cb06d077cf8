import * as fc from "fast-check";

// A run that fails can be repeated. PROPERTY_SEED tries other inputs.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 1) });
