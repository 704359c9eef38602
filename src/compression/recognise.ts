// Tells a format by its name, by the ending of a file's name, or by the first bytes.
import { UnsupportedOperation } from "../errors.js";
import { BROTLI } from "./brotli-format.js";
import { agreesWith, type Format } from "./format.js";
import { GZIP } from "./gzip-format.js";
import { zlibClass } from "./zlib-handle.js";
import { ZSTD } from "./zstd-format.js";

/** A format that is recognised only to be refused. The commands go from stdin to stdout, unless they name FILE. */
export interface Foreign {
  readonly name: string;
  readonly unpack: string;
  readonly pack: string;
}

const BZIP2: Foreign = { name: "bzip2", unpack: "bzip2 -dc FILE", pack: "bzip2 > FILE" };
const XZ: Foreign = { name: "xz", unpack: "xz -dc FILE", pack: "xz > FILE" };
const ZIP: Foreign = { name: "zip", unpack: "unzip -p FILE", pack: "zip FILE -" };

const ENDINGS: [RegExp, Format | Foreign][] = [
  [/\.t?gz$/i, GZIP],
  [/\.t?zst$/i, ZSTD],
  [/\.br$/i, BROTLI],
  [/\.(bz2|tbz2?)$/i, BZIP2],
  [/\.t?xz$/i, XZ],
  [/\.zip$/i, ZIP],
];

/** As long as the longest signature. */
export const SIGNATURE_BYTES = 10;

/** Whole signatures, so that no likely text has one. Each character stands for a byte. */
function signatures(): [string, Format | Foreign][] {
  const bzip2 = [..."123456789"].flatMap((size) => [`BZh${size}1AY&SY`, `BZh${size}\x17rE8P\x90`]);
  const skippableFrames = [..."PQRSTUVWXYZ[\\]^_"].map((first) => `${first}*M\x18`);
  const groups: [string[], Format | Foreign][] = [
    [["\x1f\x8b"], GZIP],
    [["(\xb5/\xfd", ...skippableFrames], ZSTD],
    [bzip2, BZIP2],
    [["\xfd7zXZ\0"], XZ],
    [["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"], ZIP],
  ];
  return groups.flatMap(([texts, format]) => texts.map((text): [string, Format | Foreign] => [text, format]));
}

let knownSignatures: [number[], Format | Foreign][] | undefined;

export function formatCalled(name: string): Format | Foreign | undefined {
  return ENDINGS.find(([, format]) => format.name === name)?.[1];
}

export function formatOfFileName(name: string): Format | Foreign | null {
  return ENDINGS.find(([ending]) => ending.test(name))?.[1] ?? null;
}

/**
 * The format of data that begins with `head`: `"plain"` for none, and `null` if only more bytes can tell. `named` is
 * what the file's name suggests. It decides for brotli, and for data that stops within a signature.
 */
export function formatOfContent(
  head: Uint8Array,
  isWhole: boolean,
  named: Format | Foreign | null,
): Format | Foreign | "plain" | null {
  if (named === BROTLI) return named;
  knownSignatures ??= signatures().map(([text, format]) => [[...text].map((byte) => byte.charCodeAt(0)), format]);
  const candidates = knownSignatures.filter(([signature]) => agreesWith(head, signature));
  const found = candidates.find(([signature]) => head.length >= signature.length);
  if (found) return found[1];
  if (candidates.length > 0 && !isWhole) return null;
  // No text begins with the first two bytes of zstd's own signature.
  const isCut = ([, format]: [unknown, Format | Foreign]): boolean => format === named || head[1] === 0xb5;
  return (head.length > 0 && candidates.find(isCut)?.[1]) || "plain";
}

export function remedyFor({ pack, unpack }: Foreign, writes: boolean): string {
  return writes
    ? `Write to stdout, and run: node PROGRAM | ${pack}`
    : `Read from stdin, and run: ${unpack} | node PROGRAM`;
}

/** `format`, if it can be used here for the source called `label`. */
export function supported(format: Format | Foreign, label: string, writes: boolean): Format {
  if ("unpack" in format) {
    throw new UnsupportedOperation(
      `cannot ${writes ? "write" : "read"} ${label} as ${format.name}: only gzip, zstd and brotli are built in. ${remedyFor(format, writes)}`,
    );
  }
  if (format === ZSTD && !zlibClass(format.decompressor)) {
    throw new UnsupportedOperation(
      `cannot ${writes ? "write" : "read"} ${label} as zstd: this runtime has none. Use Node 22.15 or later`,
    );
  }
  return format;
}
