import type { Codec } from "../codec.js";
import { GB18030_POINTS } from "../generated/cjk.js";
import { unpack } from "../packed.js";
import { WEB_PREFIX } from "../web/labels.js";
import { CodeTable } from "./code-table.js";
import { createHz } from "./hz.js";
import { createIso2022 } from "./iso2022.js";
import { createGb18030Forms, hangulMakeUp } from "./long-forms.js";
import { createStateless } from "./stateless.js";
import { createWebIso2022Jp } from "./web-iso2022-jp.js";
import { createWebStateless } from "./web-stateless.js";
import { widerAdvice } from "./wider.js";

/** The Chinese, Japanese or Korean codec with the canonical `name`. */
export function createCjk(name: string): Codec {
  if (name === "hz") return createHz(new CodeTable("gb2312"));
  const table = new CodeTable(name);
  const isIso2022 = table.charsets.length > 0;
  if (name.startsWith(WEB_PREFIX)) return (isIso2022 ? createWebIso2022Jp : createWebStateless)(name, table);
  if (isIso2022) return createIso2022(name, table);
  const longForms =
    name === "gb18030" ? createGb18030Forms(unpack(GB18030_POINTS)) : name === "euc_kr" ? hangulMakeUp : null;
  return { ...createStateless(name, table, longForms), adviceFor: (input) => widerAdvice(name, input) };
}
