// Reads the headers of a response. A value that is damaged counts as missing.

/** The bytes from `start` up to `end` of a resource with `size` bytes, which is `null` if the server does not know. */
export interface ContentRange {
  start: number;
  end: number;
  size: number | null;
}

/** What tells one content of a URL from another. */
export interface Version {
  etag: string | null;
  modified: string | null;
}

/** Fifteen digits always make a safe integer. */
const COUNT = /^\d{1,15}$/;
const CONTENT_RANGE = /^bytes[ =]+(\d{1,15})-(\d{1,15})\/(\d{1,15}|\*)$/i;

export function contentRangeOf(headers: Headers): ContentRange | null {
  const match = CONTENT_RANGE.exec(headers.get("content-range") ?? "");
  if (match === null) return null;
  const [start, end, size] = [Number(match[1]), Number(match[2]) + 1, match[3] === "*" ? null : Number(match[3])];
  return start < end && end <= (size ?? end) ? { start, end, size } : null;
}

export function contentLengthOf(headers: Headers): number | null {
  const value = headers.get("content-length") ?? "";
  return COUNT.test(value) ? Number(value) : null;
}

/** Whether the body was compressed in transit. `fetch` undoes that, so that its bytes have no offsets. */
export function isEncoded(headers: Headers): boolean {
  return !/^(identity)?$/i.test(headers.get("content-encoding") ?? "");
}

/** How many milliseconds the server asks us to stay away; 0 if it does not say. */
export function retryAfterOf(headers: Headers): number {
  const value = headers.get("retry-after") ?? "";
  if (COUNT.test(value)) return Number(value) * 1000;
  return value.endsWith(" GMT") ? Math.max(0, Date.parse(value) - Date.now() || 0) : 0;
}

export function versionOf(headers: Headers): Version {
  return { etag: headers.get("etag") || null, modified: headers.get("last-modified") || null };
}

/** Whether the server has named no version at all. */
export function isUnknown({ etag, modified }: Version): boolean {
  return etag === null && modified === null;
}

/** Whether the same version means the same bytes. A weak tag promises less, and a date has only whole seconds. */
export function isExact({ etag }: Version): boolean {
  return etag !== null && !etag.startsWith("W/");
}

/** Whether `later` is known to be `first`, as far as `first` says anything. */
export function isSameVersion(first: Version, later: Version): boolean {
  if (first.etag === null || later.etag === null) {
    return first.modified === null ? first.etag === null : first.modified === later.modified;
  }
  if (isExact(first) && isExact(later)) return first.etag === later.etag;
  const isSameDate = first.modified === null || later.modified === null || first.modified === later.modified;
  return isSameDate && first.etag.replace(/^W\//, "") === later.etag.replace(/^W\//, "");
}
