// Reads a PGM image, a text header followed by binary pixels, from standard input. A pipe works as well as a file.
// node examples/header-and-body.mjs < image.pgm
import { print, stdin, TextIOWrapper } from "layerio";

// Latin-1 takes any byte, and with this newline a CR among the pixels means nothing.
const text = new TextIOWrapper(stdin.buffer, { encoding: "latin-1", newline: "\n" });

/** @type {string[]} */
const fields = [];
for (const line of text.lines()) {
  fields.push(...(line.replace(/#.*/, "").match(/\S+/g) ?? []));
  if (fields.length >= 4) break;
}
const [magic, width, height, maximum] = fields;
if (magic !== "P5" || !(Number(maximum) < 256)) throw new Error("this is not an 8-bit binary PGM image");

// The text layer has read ahead into the pixels. `detach` hands them back.
const pixels = text.detach().readexactly(Number(width) * Number(height));
print(`${width} × ${height}, mean brightness ${pixels.reduce((sum, pixel) => sum + pixel, 0) / pixels.length}`);
