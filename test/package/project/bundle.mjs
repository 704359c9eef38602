// node bundle.mjs BUNDLER TARGET INPUT OUTPUT. The target is "browser", "electron", or a format for Node: "cjs" or "esm".
import { basename, dirname, resolve } from "node:path";
import { promisify } from "node:util";

const [bundler, target, input, output] = process.argv.slice(2);
const isForBrowser = target === "browser";

/** @param {string[]} [conditions] */
async function esbuild(conditions) {
  const { build } = await import("esbuild");
  const options = isForBrowser ? { platform: "browser" } : { platform: "node", format: target };
  const { warnings } = await build({ entryPoints: [input], outfile: output, bundle: true, conditions, ...options });
  if (warnings.length > 0) process.exitCode = 1;
}

const BUNDLERS = {
  esbuild,
  // Naming any condition makes esbuild drop "module".
  "esbuild-with-conditions": () => esbuild(["production"]),
  async webpack() {
    const { default: webpack } = await import("webpack");
    const stats = await promisify(webpack)({
      mode: "production",
      optimization: { minimize: false },
      target: { browser: "web", electron: "electron-renderer", cjs: "node" }[target],
      entry: resolve(input),
      output: { path: dirname(output), filename: basename(output), publicPath: "" },
    });
    if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  },
  async vite() {
    const { build } = await import("vite");
    const rolldownOptions = { input, output: { entryFileNames: basename(output) } };
    await build({ logLevel: "warn", build: { outDir: dirname(output), emptyOutDir: false, rolldownOptions } });
  },
};
await BUNDLERS[bundler]();
