import type { Codec } from "./codec.js";
import { CodeTable } from "./multibyte/code-table.js";
import { createHz } from "./multibyte/hz.js";
import { createIso2022 } from "./multibyte/iso2022.js";
import { createGb18030Forms, hangulMakeUp } from "./multibyte/long-forms.js";
import { createStateless } from "./multibyte/stateless.js";
import { setCjkSource } from "./registry.js";

function createCjk(name: string): Codec {
  if (name === "hz") return createHz(new CodeTable("gb2312"));
  const table = new CodeTable(name);
  if (table.charsets.length > 0) return createIso2022(name, table);
  const longForms = name === "gb18030" ? createGb18030Forms() : name === "euc_kr" ? hangulMakeUp : null;
  return createStateless(name, table, longForms);
}

/** Makes the Chinese, Japanese and Korean encodings available. Each table is expanded when it is first looked up. */
export function registerCjkCodecs(): void {
  setCjkSource(createCjk);
}
