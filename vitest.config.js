import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// Tests import the built package by name, as users do, so Node loads it rather than Vite.
const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ["test/support/setup.js"],
  // Every core has a worker, so V8's compiler and collector threads take time from the cases. This gives them less to do.
  execArgv: ["--no-turbo-inlining", "--single-threaded-gc", "--min-semi-space-size=32", "--max-semi-space-size=32"],
  server: { deps: { external: [/\/dist\//] } },
};

const portable = (name) => fileURLToPath(new URL(`dist/modules/entry/${name}.js`, import.meta.url));

// Node parses extra certificates at every start, which takes longer than most of our child processes run.
// Only `install` leaves loopback.
const offline = { ...common, env: { NODE_EXTRA_CA_CERTS: "" } };

// Packing builds dist/ anew, so this cannot run beside the other tests.
const INSTALL = "test/package/install.test.js";

// These need programs beyond Node and npm.
const SYSTEM = "test/system/*.test.js";

// The layers over any stream, and the codecs. These tests leave the process as they found it, so they share one for
// each core: compiling the library's hot paths anew for each file would take longer than the cases do.
const LAYERS = [
  "test/{streams,async,records,testing,compression,detect}/*.test.js",
  "test/codecs/{advice,legacy,names,shortcuts,unicode,web}.test.js",
  "test/adapters/{declared-charset,sources,wrap-text}.test.js",
];
const sharing = { ...offline, isolate: false, maxWorkers: availableParallelism(), sequence: { groupOrder: 1 } };

// With no times from an earlier run, Vitest begins with the largest files. These are small, and would end long after the rest.
const isLong = ({ moduleId }) => /\/test\/(host|types)\//.test(moduleId);
class LongFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongFirst },
    // The default leaves a core unused. One worker more than there are cores fills the time that others wait.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        test: {
          ...offline,
          name: "node",
          include: ["test/**/*.test.js"],
          exclude: [...LAYERS, INSTALL, SYSTEM, "**/node_modules"],
        },
      },
      { test: { ...sharing, name: "layers", include: LAYERS } },
      { test: { ...offline, name: "system", include: [SYSTEM] } },
      { test: { ...common, name: "install", include: [INSTALL], testTimeout: 900_000 } },
      {
        // The modules and primitives that browsers get face the same cases as Node's.
        test: {
          ...sharing,
          name: "portable",
          include: ["test/streams/**/*.test.js", "test/codecs/unicode.test.js"],
        },
        resolve: {
          alias: [
            { find: /^layerio$/, replacement: portable("index") },
            { find: /^layerio\/(\w+)$/, replacement: portable("$1") },
          ],
        },
      },
    ],
  },
});
