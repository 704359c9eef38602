// What a source tells of itself, before anything is read.
import type { ProgressOptions } from "../engine/progress.js";
import { isBytesLike } from "../support/arguments.js";

/** The members through which the kinds of source tell their size. */
interface Sized {
  size?: unknown;
  getbuffer?(): Uint8Array;
  tell?(): number;
  arrayBuffer?: unknown;
  headers?: { get?(name: string): unknown; "content-length"?: unknown } | null;
}

/**
 * How many bytes a source says that it will give: bytes, a `BytesIO`, a `Blob`, a `Response`, a `Request` or an HTTP
 * message. It is not asked unless `options` have a use for the answer.
 */
export function declaredSizeOf(given: object, options: object): number | undefined {
  if ((options as ProgressOptions).onProgress === undefined) return undefined;
  if (isBytesLike(given)) return given.byteLength;
  const source = given as Sized;
  if (source.getbuffer && source.tell) return Math.max(0, source.getbuffer().length - source.tell());
  const { size, arrayBuffer, headers } = source;
  if (!headers) return arrayBuffer && typeof size === "number" ? size : undefined;
  const isFetched = typeof headers.get === "function";
  // `fetch` undoes the encoding, and leaves the length of the encoded body.
  if (isFetched && (headers.get?.("content-encoding") ?? "identity") !== "identity") return undefined;
  const length = isFetched ? headers.get?.("content-length") : headers["content-length"];
  return typeof length === "string" && /^\d{1,15}$/.test(length) ? Number(length) : undefined;
}

/** The name of a file, a `File` or one of our streams, or the path in the URL of a `Response`. */
export function nameOf(source: unknown): string | undefined {
  const { name, path, url, headers, bodyUsed } = Object(source) as Partial<Response> & {
    name?: unknown;
    path?: unknown;
  };
  // `fetch` undoes an encoding, and then the name says nothing of the bytes.
  if (bodyUsed !== undefined) return url && !headers?.get("content-encoding") ? url.split(/[?#]/)[0] : undefined;
  // The `path` of an outgoing HTTP request names no file.
  const found = name ?? ("fd" in Object(source) ? path : undefined);
  return found instanceof Uint8Array ? new TextDecoder().decode(found) : typeof found === "string" ? found : undefined;
}
