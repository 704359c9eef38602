import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

export const BUNDLE_GOAL_BYTES = 30000;

/**
 * The minified browser bundle of a program that prints the lines of the body at `url`. A Node import would fail it.
 * @param {"wrapAsync" | "wrapTextAsync"} wrap
 * @param {string} url
 * @returns {{ code: string, gzippedBytes: number }}
 */
export function fetchBundle(wrap, url = "log") {
  const contents = `
    import { ${wrap} } from "layerio/web";
    for await (const line of ${wrap}(await fetch(${JSON.stringify(url)}))) console.log(line);`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL("..", import.meta.url)) },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    tsconfigRaw: {},
  }).outputFiles;
  return { code: text, gzippedBytes: gzipSync(text, { level: 9 }).length };
}
