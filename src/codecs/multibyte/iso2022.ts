import type { Codec } from "../codec.js";
import type { CodeTable } from "./code-table.js";
import { iso2022Decoder } from "./iso2022-decoder.js";
import { iso2022Speller } from "./iso2022-speller.js";
import { tableEncoder } from "./table-encoder.js";

export function createIso2022(name: string, table: CodeTable): Codec {
  // The Korean variant keeps its set in G1 and shifts to it. The Japanese ones designate each set to G0.
  const shifts = name === "iso2022_kr";
  return {
    name,
    stateful: true,
    decode: iso2022Decoder(table, shifts),
    ...tableEncoder(table, iso2022Speller(table, shifts)),
  };
}
