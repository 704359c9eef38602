import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Tests import the built package by name, as users do, so Node loads it rather than Vite.
const common = { testTimeout: 120_000, hookTimeout: 120_000, server: { deps: { external: [/\/dist\//] } } };

const portableEntry = (name) => fileURLToPath(new URL(`dist/modules/entry/${name || "index"}.js`, import.meta.url));

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: "node", include: ["test/**/*.test.js"] } },
      {
        // The modules and primitives that browsers get face the same cases as Node's.
        test: {
          ...common,
          name: "portable",
          include: ["test/streams/**/*.test.js", "test/codecs/unicode.test.js"],
        },
        resolve: { alias: [{ find: /^layerio(?:\/(\w+))?$/, replacement: "$1", customResolver: portableEntry }] },
      },
    ],
  },
});
