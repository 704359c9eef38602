// Checks the arguments of `openUrl`. No message quotes a URL or the value of a header, which may be secrets.
import { ValueError } from "../errors.js";
import { typeError, wrongType } from "../support/arguments.js";
import { Endpoint, isHttp } from "./endpoint.js";
import type { Fetch } from "./exchange.js";
import { isBrowser } from "./runtimes.js";

/** A part of a file would pass for all of it. */
const OUR_HEADERS = ["range", "if-range"];

/** A browser's cache would store what is skipped, and mix parts of different ages. */
const fetchUncached: Fetch = (url, init) => fetch(url, isBrowser() ? { ...init, cache: "no-store" } : init);

function asUrl(given: unknown): URL {
  if (typeof given !== "string" && !(given instanceof URL)) throw wrongType("the URL", "a string or a URL", given);
  const base = isBrowser() ? (globalThis.document?.baseURI ?? location.href) : undefined;
  const url = URL.canParse(given, base) ? new URL(given, base) : null;
  if (url === null || !isHttp(url)) {
    throw new ValueError("openUrl() needs a valid URL that begins with http: or https:. For a file, use open()");
  }
  return url;
}

function asHeaders(given: unknown): Record<string, string> {
  if (given !== undefined && (typeof given !== "object" || given === null)) {
    throw typeError("headers must be an object, a Headers or a list of pairs");
  }
  let headers: Headers;
  try {
    headers = new Headers(given as HeadersInit | undefined);
  } catch {
    throw new ValueError("headers has a name or a value that HTTP does not allow");
  }
  const ours = OUR_HEADERS.find((name) => headers.has(name));
  if (ours) throw new ValueError(`openUrl() sees to the header "${ours}" itself: use seek(), or lines({ start, end })`);
  const plain: Record<string, string> = {};
  headers.forEach((value, name) => {
    plain[name] = value;
  });
  return plain;
}

/** `fetch` refuses a URL with credentials, so they are moved to a header. */
function takeCredentials(url: URL): { authorization?: string } {
  if (url.username === "" && url.password === "") return {};
  const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, digits: string) =>
    String.fromCharCode(Number.parseInt(digits, 16)),
  );
  url.username = url.password = "";
  return { authorization: `Basic ${btoa(bytes)}` };
}

export function asEndpoint(given: unknown, options: { headers?: unknown; fetch?: unknown }): Endpoint {
  const { headers, fetch = fetchUncached } = options;
  if (typeof fetch !== "function") throw wrongType("fetch", "a function", fetch);
  const url = asUrl(given);
  return new Endpoint(url, { ...takeCredentials(url), ...asHeaders(headers) }, fetch as Fetch);
}
