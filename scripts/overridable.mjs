// Lets a subclass override a method with a plainer result than we declare: `Uint8Array` for `Bytes`, and
// `IterableIterator` for `Lines`. Callers still get the exact type.
//
// To check an override against a method with several signatures, the compiler leaves their type parameters open. In a
// call, the parameter that is added here is `never`, and so changes nothing.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const METHOD = /^((?: {4}\/\*\*(?:[^*]|\*(?!\/))*\*\/\n)?) {4}([\w.[\]]+)(\(.*\)): (.*\b(?:Bytes|Lines)\b.*);$/gm;

const BYTES_OVER = `
// @ts-ignore Before version 5.7 Uint8Array has no parameter, and the first branch is taken.
type BytesOver<Memory extends never> = Uint8Array extends Bytes ? Uint8Array : Uint8Array<ArrayBuffer | Memory>;
export {};
`;

/**
 * `result`, with the parameter `Open` in it.
 * @param {string} method
 * @param {string} result
 * @returns {string}
 */
function opened(method, result) {
  if (result.startsWith("Lines")) return `${result} | Open`;
  const open = result.replaceAll(/\bBytes\b/g, "BytesOver<Open>");
  // A loop takes the result of `[Symbol.iterator]` without a call. It would show `Open`, but passes over a `never`.
  return method.startsWith("[") ? `${result} | { [key: string]: ${open} }[Open]` : open;
}

/**
 * Rewrites the declarations of the stream classes under `folder`.
 * @param {string} folder
 */
export function makeOverridable(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!/^(sync|async|testing|records(?=.struct\.))[\\/].*\.d\.ts$/.test(name)) continue;
    const path = join(folder, name);
    const declarations = readFileSync(path, "utf8").replace(METHOD, (_, comment, method, parameters, result) => {
      const signature = `${comment}    ${method}<Open extends never = never>${parameters}: ${opened(method, result)};`;
      return `${signature}\n${signature}`;
    });
    writeFileSync(path, declarations + (declarations.includes("BytesOver") ? BYTES_OVER : ""));
  }
}
