import { WEB_NAMES } from "../generated/web.js";
import { parseNames } from "../names.js";

/** Begins the name of an encoding in the meaning of the WHATWG Encoding Standard. */
export const WEB_PREFIX = "web:";

let nameByLabel: Map<string, string> | undefined;

/** Every label of the standard, with the name of its encoding. */
export function webLabels(): ReadonlyMap<string, string> {
  nameByLabel ??= new Map(parseNames(WEB_NAMES).flatMap((row) => row.map((label) => [label, row[0]])));
  return nameByLabel;
}

/** The name for `label`. As on the web, letter case and white space around it do not count, but punctuation does. */
export function webNameOf(label: string): string | undefined {
  return webLabels().get(label.trim().toLowerCase());
}
