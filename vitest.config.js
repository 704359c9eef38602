import { defineConfig } from "vitest/config";

// Tests import the built package by name, as users do, so Node loads it rather than Vite.
const common = { testTimeout: 120_000, hookTimeout: 120_000, server: { deps: { external: [/\/dist\//] } } };

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: "node", include: ["test/**/*.test.js"] } },
      {
        // The primitives that browsers get face the same cases as Node's.
        test: {
          ...common,
          name: "portable",
          include: ["test/streams/**/*.test.js", "test/codecs/unicode.test.js"],
          execArgv: ["--conditions=layerio-portable"],
        },
      },
    ],
  },
});
