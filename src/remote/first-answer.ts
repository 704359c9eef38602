// Finds out, with as few requests as can be, whether a resource can be read in parts.

import type { Endpoint } from "./endpoint.js";
import type { Exchange } from "./exchange.js";
import { badAnswer, isConnectionError } from "./failures.js";
import { contentLengthOf, contentRangeOf, isEncoded, isSameVersion, isUnknown, versionOf } from "./headers.js";
import { decompressesRanges, isBrowser, isFiltered } from "./runtimes.js";

/** A response whose body begins at the first byte of the resource. */
export type FirstAnswer =
  | { exchange: Exchange; hasRanges: true; size: number /** Where the body ends. */; end: number }
  | { exchange: Exchange; hasRanges: false; size: number | null };

export async function fetchFirstAnswer(endpoint: Endpoint, signal: AbortSignal): Promise<FirstAnswer> {
  try {
    return (await fetchAsRange(endpoint, signal)) ?? (await fetchWhole(endpoint, signal));
  } catch (error) {
    if (!isBrowser() || !isConnectionError(error)) throw error;
  }
  // Chromium fails a request for a range whose answer is compressed, just as if the network were down.
  const whole = await fetchWhole(endpoint, signal);
  const second = await fetchAsRange(endpoint, signal).catch(() => null);
  if (second) whole.exchange.cancel();
  return second ?? whole;
}

/** Gives `null` if the answer is of no use, although the server is not at fault. */
async function fetchAsRange(endpoint: Endpoint, signal: AbortSignal): Promise<FirstAnswer | null> {
  const exchange = await endpoint.get("bytes=0-", signal);
  const { status, headers } = exchange.response;
  let answer: FirstAnswer | null = null;
  try {
    if (isEncoded(headers) && !decompressesRanges()) return null;
    answer = status === 206 || status === 416 ? await asPart(exchange, endpoint, signal) : asWhole(exchange, true);
    return answer;
  } finally {
    if (answer === null) exchange.cancel();
  }
}

async function fetchWhole(endpoint: Endpoint, signal: AbortSignal): Promise<FirstAnswer> {
  const exchange = await endpoint.get(null, signal);
  if (exchange.response.status !== 206) return asWhole(exchange, false);
  exchange.cancel();
  throw badAnswer(endpoint.url, exchange.response, "the server sent a part where all was asked for");
}

/** Some caches answer a range that covers everything with status 200, and honour the others. */
function asWhole(exchange: Exchange, mayHaveRanges: boolean): FirstAnswer {
  const { response } = exchange;
  const { headers } = response;
  const length = response.status === 204 ? 0 : contentLengthOf(headers);
  const size = isEncoded(headers) || (isFiltered(response) && length !== 0) ? null : length;
  const offersRanges = mayHaveRanges && response.status === 200 && headers.get("accept-ranges") === "bytes";
  if (size === 0 || (size !== null && offersRanges)) return { exchange, hasRanges: true, size, end: size };
  return { exchange, hasRanges: false, size };
}

async function asPart(exchange: Exchange, endpoint: Endpoint, signal: AbortSignal): Promise<FirstAnswer | null> {
  const { response } = exchange;
  const { headers } = response;
  const length = contentLengthOf(headers);
  // An empty resource has no range that can be written, and servers differ in how they say so.
  if (headers.get("content-range") === "bytes */0") return { exchange, hasRanges: true, size: 0, end: 0 };
  if (response.status === 416 || length === 0) return null;
  if (isFiltered(response) && !headers.has("content-range")) {
    const isWhole = length !== null && !isEncoded(headers) && (await endsAt(length, response, endpoint, signal));
    return isWhole ? { exchange, hasRanges: true, size: length, end: length } : null;
  }
  const range = contentRangeOf(headers);
  const isCompressed = isEncoded(headers);
  if (range?.start !== 0 || (!isCompressed && (length ?? range.end) !== range.end)) {
    throw badAnswer(endpoint.url, response, "the server sent a wrong Content-Range");
  }
  const { end, size } = range;
  if (isCompressed) return end === size ? { exchange, hasRanges: false, size: null } : null;
  return size === null ? null : { exchange, hasRanges: true, size, end };
}

/**
 * Stands in for a hidden `Content-Range` and `Content-Encoding`: only if the resource has `size` bytes and is not
 * compressed does the range from the last of them give one byte. Only a version can then show a later change.
 */
async function endsAt(size: number, first: Response, endpoint: Endpoint, signal: AbortSignal): Promise<boolean> {
  const version = versionOf(first.headers);
  if (isUnknown(version)) return false;
  const probe = await endpoint.get(`bytes=${size - 1}-`, signal);
  try {
    const { status, headers } = probe.response;
    if (status !== 206 || contentLengthOf(headers) !== 1 || !isSameVersion(version, versionOf(headers))) return false;
    return (await probe.read().catch(() => null))?.length === 1;
  } finally {
    probe.cancel();
  }
}
