import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "node",
          include: ["test/**/*.test.ts"],
          exclude: ["test/service/**", "test/browser/**", "test/package/**"],
          setupFiles: ["test/seed.ts"],
          testTimeout: 120_000,
        },
      },
      "test/service/vitest.config.*",
    ],
  },
});
