import { matchesAt } from "../support/bytes.js";
import type { Endpoint } from "./endpoint.js";
import type { Exchange } from "./exchange.js";
import { badAnswer, changedError } from "./failures.js";
import {
  contentLengthOf,
  contentRangeOf,
  isEncoded,
  isExact,
  isSameVersion,
  isUnknown,
  type Version,
  versionOf,
} from "./headers.js";
import { isFiltered } from "./runtimes.js";

/** A body under way, which has the bytes of the resource from `offset` up to `end` still to give. */
export interface Part {
  readonly exchange: Exchange;
  offset: number;
  readonly end: number;
}

/** A server that sends everything in place of a range is put up with only while that wastes no more than this. */
const MOST_WASTED_BYTES = 1 << 24;

/** Where the headers might miss a change, this many bytes are fetched again and compared. */
export const COMPARED_BYTES = 256;

/**
 * One content of a URL, whose parts can be fetched. Each answer is compared with the first. That needs no conditional
 * header, which servers may ignore and browsers must ask leave for.
 */
export class Resource {
  readonly size: number;
  /** Whether the headers alone show every change. */
  readonly hasExactVersion: boolean;
  readonly #endpoint: Endpoint;
  readonly #version: Version;
  /** The first bytes that came, if there is no version to go by. */
  #sample: { offset: number; bytes: Uint8Array } | null = null;
  /** Set for good once the parts are known not to fit together. */
  #fault: Error | null = null;

  constructor(endpoint: Endpoint, first: Response, size: number) {
    this.#endpoint = endpoint;
    this.#version = versionOf(first.headers);
    this.size = size;
    this.hasExactVersion = isExact(this.#version);
  }

  /** A part that begins at `start` or before, and goes beyond it. It need not end at `end`. */
  async fetchPart(start: number, end: number, signal: AbortSignal): Promise<Part> {
    if (this.#fault) throw this.#fault;
    const exchange = await this.#endpoint.get(`bytes=${start}-${end < this.size ? end - 1 : ""}`, signal);
    try {
      return { exchange, ...this.#spanOf(exchange.response, start, end) };
    } catch (error) {
      exchange.cancel();
      throw error;
    }
  }

  noteBytes(offset: number, chunk: Uint8Array): void {
    if (isUnknown(this.#version))
      this.#sample ??= { offset, bytes: Uint8Array.from(chunk.subarray(0, COMPARED_BYTES)) };
  }

  /** If there is no version, throws unless bytes that came earlier are still the same. That takes a request. */
  async checkSample(signal: AbortSignal): Promise<void> {
    if (this.#sample === null) return;
    const { offset, bytes } = this.#sample;
    const { exchange, offset: partOffset } = await this.fetchPart(offset, offset + bytes.length, signal);
    try {
      const chunk = await exchange.read();
      if (chunk === null) throw exchange.cutShort();
      const found = chunk.subarray(offset - partOffset).subarray(0, bytes.length);
      if (!matchesAt(bytes, 0, found)) throw this.changed(exchange.response, "its bytes differ");
    } finally {
      exchange.cancel();
    }
  }

  /** Notes that `response` is of another content, and gives the error. */
  changed(response: Response, sign: string): Error {
    this.#fault = changedError(this.#endpoint.url, response, sign);
    return this.#fault;
  }

  /** Notes that the body of `response` has more bytes than it should, and gives the error. */
  overran(response: Response): Error {
    const remedy = isFiltered(response) ? ". If it is compressed, the server must expose Content-Encoding" : "";
    this.#fault = badAnswer(this.#endpoint.url, response, `the body is longer than its range${remedy}`);
    return this.#fault;
  }

  #spanOf(response: Response, start: number, end: number): { offset: number; end: number } {
    const { status, headers } = response;
    const refuse = (problem: string): Error => badAnswer(this.#endpoint.url, response, problem);
    if (status === 416) throw this.changed(response, "it is shorter");
    if (isEncoded(headers)) throw refuse("the server compressed a later part, to which offsets do not apply");
    if (!isSameVersion(this.#version, versionOf(headers))) throw this.changed(response, "its ETag or its date differs");
    const length = contentLengthOf(headers);
    if (status !== 206) {
      if (length !== null && length !== this.size) throw this.changed(response, "its size differs");
      if (status === 200 && length !== null && start <= MOST_WASTED_BYTES) return { offset: 0, end: length };
      throw refuse("the server has stopped honouring ranges");
    }
    if (isFiltered(response) && !headers.has("content-range") && length === end - start) return { offset: start, end };
    const range = contentRangeOf(headers);
    if (range && (range.size ?? this.size) !== this.size) throw this.changed(response, "its size differs");
    if (range?.start !== start || range.end > this.size || (length ?? range.end - start) !== range.end - start) {
      throw refuse("the server sent a wrong Content-Range");
    }
    return { offset: start, end: range.end };
  }
}
