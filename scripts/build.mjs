// Builds dist/. The sources are bundled because Node takes about half a millisecond to load each ES module.
// Entries share chunks, so a class is one object whichever entry exports it.
import { execFileSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const entries = readdirSync("src/entry").map((file) => `src/entry/${file}`);

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: [...entries, "src/support/native-node.ts", "src/support/native-portable.ts"],
  entryNames: "[name]",
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  external: ["#native", "node:*", "minizlib", "unicode-name"],
  logLevel: "warning",
});

if (!process.argv.includes("--no-types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
}
