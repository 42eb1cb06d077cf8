import { cloudflareTest } from "@cloudflare/vitest-plugin";
import { defineProject } from "vitest/config";

process.env.WRANGLER_SEND_METRICS = "false";
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";

export default defineProject({
  plugins: [
    cloudflareTest({
      verbose: false,
      wrangler: { configPath: "../../wrangler.toml" },
      miniflare: {
        bindings: {
          BETTERFILL_OPERATOR_KEY: "operator-key-of-the-tests",
          BETTERFILL_LOG: "errors",
          FAULT_SEEDS: process.env.FAULT_SEEDS ?? "",
        },
      },
    }),
  ],
  test: {
    name: "workerd",
    include: ["**/*.test.ts"],
    testTimeout: 120_000,
  },
});
