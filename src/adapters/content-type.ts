/** The members through which the kinds of source tell their media type. */
interface Typed {
  type?: unknown;
  slice?: unknown;
  headers?: { get?(name: string): unknown; "content-type"?: unknown } | null;
}

/** A media type at the start or after a comma, or a parameter. A quoted value may hold commas and semicolons. */
const PART = /(?:^|,)[\t ]*([^\s",/;]+\/[^\s",/;]+)|;[\t ]*([^,;=]*)(?:=(?:"((?:[^"\\]|\\.)*)|([^,;]*)))?/g;
/** Servers refuse a longer header. */
const LONGEST_HEADER = 16384;

/** The charset in a `Content-Type`. As in `fetch`, the last of several types counts, with its first `charset`. */
function parseCharset(contentType: string): string | undefined {
  let lastType: string | undefined;
  let charset: string | undefined;
  let isWanted = false;
  for (const [, type, name, quoted, bare] of contentType.slice(0, LONGEST_HEADER).toLowerCase().matchAll(PART)) {
    if (type) {
      isWanted = type !== "*/*";
      if (isWanted && type !== lastType) [lastType, charset] = [type, undefined];
    } else if (isWanted && name === "charset" && (quoted ?? bare?.trim())) {
      charset = (quoted?.replace(/\\(.)/g, "$1") ?? bare).trim();
      isWanted = false;
    }
  }
  return charset;
}

/** The charset, in lower case, that a `Response`, a `Request`, a `Blob` or an incoming HTTP message declares. */
export function charsetOf(source: object): string | undefined {
  const { headers, type, slice } = source as Typed;
  const header = typeof headers?.get === "function" ? headers.get("content-type") : headers?.["content-type"];
  const contentType = header ?? (slice && type);
  return typeof contentType === "string" ? parseCharset(contentType) : undefined;
}
