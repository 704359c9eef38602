import { ByteQueue } from "../support/byte-queue.js";
import { matchesAt } from "../support/bytes.js";
import { COMPARED_BYTES, type Part, type Resource } from "./resource.js";
import { withRetries } from "./retries.js";

/** Fetches consecutive bytes of a resource, with as many requests as it takes, and holds the latest of them. */
export class Download {
  readonly start: number;
  /** How far requests go. It may be moved on at any time. */
  end: number;
  /** Where the bytes that have come end. */
  reached: number;
  readonly #resource: Resource;
  readonly #retries: number;
  readonly #keptBytes: number;
  readonly #stop = new AbortController();
  /** The bytes just before `reached`. */
  readonly #held = new ByteQueue();
  #part: Part | null;
  #partStart = 0;
  /** How far each request goes back, so that its first bytes can be compared with those that are held. */
  #overlap: number;
  #advancing: Promise<void> | null = null;

  /** `part` is a body from `start` on that is already under way. */
  constructor(
    resource: Resource,
    retries: number,
    { start, end, keptBytes }: { start: number; end: number; keptBytes: number },
    part: Part | null = null,
  ) {
    this.start = this.reached = start;
    this.end = end;
    this.#resource = resource;
    this.#retries = retries;
    this.#keptBytes = keptBytes;
    this.#part = part;
    this.#overlap = resource.hasExactVersion ? 0 : COMPARED_BYTES;
  }

  /** Where the bytes that are still held begin. */
  get heldFrom(): number {
    return this.reached - this.#held.length;
  }

  /** The bytes from `position`, which is not before `heldFrom`, up to `reached`. The view lasts until the next wait. */
  bytesAt(position: number): Uint8Array {
    return this.#held.view().subarray(position - this.heldFrom);
  }

  /** Moves `reached` on, which must be before `end`. A caller that gives up waiting leaves the work to the next. */
  advance(): Promise<void> {
    this.#advancing ??= withRetries(this.#retries, this.#stop.signal, () => this.#receive()).finally(() => {
      this.#advancing = null;
    });
    return this.#advancing;
  }

  /** Ends the request or the pause that is under way, for good. */
  cancel(): void {
    this.#part?.exchange.cancel();
    this.#stop.abort();
    this.#held.clear(0);
  }

  async #receive(): Promise<void> {
    try {
      for (const before = this.reached; this.reached === before; ) {
        const part = this.#part ?? (await this.#request());
        this.#accept(part, await this.#nextChunk(part));
      }
    } catch (error) {
      const byteCount = this.#part ? this.#part.offset - this.#partStart : 0;
      // A server whose connections all break early must still get past the overlap.
      if (byteCount > 0) this.#overlap = Math.min(this.#overlap, Math.floor(byteCount / 2));
      this.#dropPart();
      throw error;
    }
  }

  async #request(): Promise<Part> {
    const start = this.reached - Math.min(this.#overlap, this.#held.length);
    const part = await this.#resource.fetchPart(start, this.end, this.#stop.signal);
    [this.#part, this.#partStart] = [part, part.offset];
    if (start === this.reached) await this.#resource.checkSample(this.#stop.signal);
    return part;
  }

  /** The last chunk is given only once the body has ended, since a longer body is not what it claims to be. */
  async #nextChunk({ exchange, offset, end }: Part): Promise<Uint8Array> {
    const chunk = await exchange.read();
    if (chunk === null) throw exchange.cutShort();
    const left = end - offset - chunk.length;
    if (left < 0 || (left === 0 && (await exchange.read().catch(() => null)) !== null)) {
      throw this.#resource.overran(exchange.response);
    }
    this.#stop.signal.throwIfAborted();
    return chunk;
  }

  #accept(part: Part, chunk: Uint8Array): void {
    const known = chunk.subarray(Math.max(0, this.heldFrom - part.offset), this.reached - part.offset);
    if (!matchesAt(this.#held.view(), Math.max(0, part.offset - this.heldFrom), known)) {
      throw this.#resource.changed(part.exchange.response, "its bytes differ");
    }
    const fresh = chunk.subarray(this.reached - part.offset);
    this.#held.start += Math.max(0, this.#held.length - this.#keptBytes);
    this.#resource.noteBytes(part.offset, chunk);
    this.#held.append(fresh);
    this.reached += fresh.length;
    part.offset += chunk.length;
    if (part.offset < part.end) return;
    // Asking for the overlap again would only bring the same short part.
    if (fresh.length === 0) this.#overlap = 0;
    this.#dropPart();
  }

  #dropPart(): void {
    this.#part?.exchange.cancel();
    this.#part = null;
  }
}
