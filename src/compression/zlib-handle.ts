// The streams of `node:zlib` cannot work without waiting, and its plain functions neither stream nor bound their
// output. So this drives the native handle inside such a stream, which Node, Bun and Deno all have.
import type * as NodeZlib from "node:zlib";
import type { Awaitable } from "../engine/types.js";
import { UnsupportedOperation } from "../errors.js";
import { builtin } from "../host/builtins.js";
import { allocate } from "../support/bytes.js";

let loaded: typeof NodeZlib | undefined;

/**
 * `node:zlib`, which a program that compresses nothing never loads.
 * @internal
 */
export function zlib(): typeof NodeZlib {
  loaded ??= builtin("node:zlib");
  return loaded;
}

/** The class of `node:zlib` whose handle is wanted. */
export type HandleKind = "InflateRaw" | `${"Zstd" | "Brotli"}${"Compress" | "Decompress"}`;

/** The most that one step gives. A zstd block, at half of this, always fits. */
const OUTPUT_BYTES = 262144;

/** What one call of the library did. */
export interface Step {
  readonly usedBytes: number;
  /** Valid until the next step begins. */
  readonly output: Uint8Array;
  /** Whether the output has no room left, so that more may come without more input. */
  readonly isFull: boolean;
  /** Whether input was left over for another reason, which means that the compressed stream has ended. */
  readonly isAtEnd: boolean;
  /** What the library found wrong. It does not tell how far it had come, so there is then no output. */
  readonly fault: string | null;
}

type WriteArguments = [flag: number, Uint8Array, start: number, size: number, Uint8Array, start: number, size: number];

interface NativeHandle {
  writeSync(...values: WriteArguments): void;
  write(...values: WriteArguments): void;
  reset(): void;
  close(): void;
  onerror(message: string, errno: number, code: string): void;
  cb(): void;
}

interface ZlibStream {
  readonly _handle?: NativeHandle;
  /** After a step: the room left in the output, and the input left. */
  readonly _writeState?: Uint32Array;
}

/** The class called `kind`, if this runtime has it. */
export function zlibClass(kind: HandleKind): (new (options: object) => ZlibStream) | undefined {
  return Reflect.get(zlib(), kind);
}

/** A compressor or decompressor that works in steps of bounded output, one step at a time. */
export class ZlibHandle {
  readonly #kind: HandleKind;
  #native!: NativeHandle;
  #state!: Uint32Array;
  readonly #output = allocate(OUTPUT_BYTES);
  #fault: string | null = null;
  /** Set while a step is in the thread pool. It also keeps that step's input from being collected. */
  #finish: (() => void) | null = null;
  #isReleased = false;

  constructor(kind: HandleKind, params?: Record<number, number>) {
    this.#kind = kind;
    this.#open(params);
  }

  /** `flag` is the library's flush value. */
  step(input: Uint8Array, flag = 0): Step {
    this.#stepNow(input, flag);
    return this.#outcome(input);
  }

  /** With `inPool`, the step runs in the thread pool, and `input` must stay as it is meanwhile. */
  stepIn(inPool: boolean, input: Uint8Array, flag = 0): Awaitable<Step> {
    if (!inPool) return this.step(input, flag);
    return new Promise((resolve) => {
      this.#fault = null;
      this.#finish = () => {
        this.#finish = null;
        resolve(this.#outcome(input));
        if (this.#isReleased) queueMicrotask(() => this.#native.close());
      };
      // Deno's handle has no thread pool, and need not call back. Other work gets a turn before each step.
      if (process.versions.deno) builtin("node:timers").setImmediate(() => this.#stepNow(input, flag));
      else this.#native.write(flag, input, 0, input.length, this.#output, 0, OUTPUT_BYTES);
    });
  }

  /** Gets a decompressor ready for another stream. */
  reset(): void {
    // Deno's `reset` does nothing for brotli.
    if (this.#kind === "BrotliDecompress") {
      this.#native.close();
      this.#open();
    } else this.#native.reset();
  }

  /** Frees the library's memory, once no step is running. */
  release(): void {
    if (!this.#isReleased && this.#finish === null) this.#native.close();
    this.#isReleased = true;
  }

  #open(params?: Record<number, number>): void {
    const kind = this.#kind;
    const Stream = zlibClass(kind);
    const stream = Stream && new Stream({ chunkSize: 64, params });
    if (!stream?._handle?.writeSync || !stream._writeState) {
      throw new UnsupportedOperation(`the node:zlib of this runtime has no ${kind} that can work in steps`);
    }
    // After a step in the pool, a stream that counts as destroyed only calls `cb`, and leaves the result alone.
    Object.defineProperty(stream, "destroyed", { value: true });
    this.#native = stream._handle;
    this.#state = stream._writeState;
    this.#native.cb = () => this.#finish?.();
    this.#native.onerror = (message, _errno, code) => {
      // Brotli's message is the same for all faults.
      this.#fault = /^ERR__/.test(code) ? code.slice(5).replaceAll("_", " ").toLowerCase() : message.toLowerCase();
      this.#finish?.();
    };
  }

  #stepNow(input: Uint8Array, flag: number): void {
    this.#fault = null;
    try {
      this.#native.writeSync(flag, input, 0, input.length, this.#output, 0, OUTPUT_BYTES);
    } catch (error) {
      // Deno throws the faults of zstd.
      this.#native.onerror((error as Error).message, 0, "");
    }
    this.#finish?.();
  }

  #outcome(input: Uint8Array): Step {
    const fault = this.#fault;
    const roomLeft = fault === null ? this.#state[0] : OUTPUT_BYTES;
    const inputLeft = fault === null ? this.#state[1] : input.length;
    return {
      usedBytes: input.length - inputLeft,
      output: this.#output.subarray(0, OUTPUT_BYTES - roomLeft),
      isFull: roomLeft === 0,
      isAtEnd: fault === null && roomLeft > 0 && inputLeft > 0,
      fault,
    };
  }
}
