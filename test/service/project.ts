import { cloudflareTest } from "@cloudflare/vitest-plugin";
import { defineProject } from "vitest/config";

process.env.WRANGLER_SEND_METRICS = "false";
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";

/** Tests that run inside workerd, on classes that have this `placement` unless they name their own. */
export function serviceProject(name: string, placement: string, include: string[]) {
  return defineProject({
    plugins: [
      cloudflareTest({
        verbose: false,
        wrangler: { configPath: "../../wrangler.toml" },
        miniflare: {
          bindings: {
            BETTERFILL_OPERATOR_KEY: "operator-key-of-the-tests",
            BETTERFILL_LOG: "errors",
            FAULT_SEEDS: process.env.FAULT_SEEDS ?? "",
            PLACEMENT: placement,
          },
        },
      }),
    ],
    test: { name, include, testTimeout: 120_000 },
  });
}
