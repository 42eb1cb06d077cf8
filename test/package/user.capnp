using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "user", worker = (
    modules = [
      (name = "worker.js", esModule = embed "worker.js"),
      (name = "core.wasm", wasm = embed "node_modules/betterfill/dist/core.wasm"),
    ],
    compatibilityDate = "2026-12-01",
  ))],
);
