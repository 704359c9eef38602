// Tells whether dist/ was built from the files as they are now.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

const STAMP = "dist/.stamp";

const inputs = [
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  ...["scripts", "src"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  ),
].filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());

// Taken before the build, so that an edit during it is not taken for built.
const hash = createHash("sha256");
for (const path of inputs.sort()) hash.update(`${path}\0`).update(readFileSync(path)).update("\0");
const digest = hash.digest("hex");

/** @returns {boolean} */
export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === digest;
}

/** Call it once the whole of dist/ has been written. */
export function markBuilt() {
  writeFileSync(STAMP, digest);
}
