import { ValueError } from "../../errors.js";
import { asBytes, asCount, asInteger, type Bytes } from "../../support/arguments.js";
import { allocate, copyAll } from "../../support/bytes.js";
import { asWhence } from "../messages.js";
import { MEMORY } from "../stream-engine.js";
import { immediately, type Task } from "../task.js";
import { BinaryEngine } from "./binary-engine.js";

/** Bytes in memory. The window is the content from the position on; its array holds the rest before it. */
export class BytesEngine extends BinaryEngine {
  /** How far the position lies past the end. */
  #gap = 0;
  /** Whether the user has a view through which the content can change at any time. */
  #exposed = false;

  constructor(initial: unknown) {
    super(MEMORY, { maxLineLength: Infinity }, true, true);
    if (initial === undefined || initial === null) return;
    this.window.append(asBytes(initial, "the initial value"));
  }

  override get label(): string {
    return "the BytesIO";
  }

  /** All of the content, not copied. */
  content(): Bytes {
    return this.opened().window.bytes.subarray(0, this.window.end) as Bytes;
  }

  expose(): Bytes {
    this.#exposed = true;
    return this.content();
  }

  tryWrite(data: unknown): number | undefined {
    const { window } = this;
    if (!(data instanceof Uint8Array) || this.#gap > 0 || this.status !== "open") return undefined;
    return window.start + data.length <= window.bytes.length ? this.#put(data) : undefined;
  }

  write(data: unknown): Task<number> {
    return immediately(() => {
      const bytes = asBytes(data, "the data");
      const { window } = this.opened();
      if (bytes.length === 0) return 0;
      const start = window.start + this.#gap;
      if (start + bytes.length > window.bytes.length) {
        const grown = allocate(Math.max(start + bytes.length, Math.min(window.bytes.length * 2, 2 ** 32 - 1)));
        grown.set(this.content());
        window.use(grown);
        this.#exposed = false;
      }
      window.bytes.fill(0, window.end, start);
      window.start = start;
      this.#gap = 0;
      return this.#put(bytes);
    });
  }

  tryTell(): number | undefined {
    return this.status === "open" ? this.#position : undefined;
  }

  tell(): Task<number> {
    return immediately(() => this.opened().#position);
  }

  trySeek(offset: unknown, whence: unknown): number | undefined {
    const isPlain = (whence === undefined || whence === 0) && Number.isSafeInteger(offset) && (offset as number) > 0;
    return isPlain && this.status === "open" ? this.#moveTo(offset as number) : undefined;
  }

  seek(offset: unknown, whence: unknown): Task<number> {
    return immediately(() => {
      const distance = asInteger(offset, "offset");
      const origin = asWhence(whence);
      this.opened();
      if (origin === 0 && distance < 0)
        throw new ValueError(`cannot seek to ${distance} in ${this.label}: it is negative`);
      return this.#moveTo(
        asInteger(Math.max(0, [0, this.#position, this.window.end][origin] + distance), "the position"),
      );
    });
  }

  truncate(size: unknown): Task<number> {
    return immediately(() => {
      const position = this.opened().#position;
      const length = asCount(size ?? position, "size");
      this.window.end = Math.min(this.window.end, length);
      this.#moveTo(position);
      return length;
    });
  }

  size(): Task<number> {
    return immediately(() => this.content().length);
  }

  readAt(offset: number, byteCount: number): Task<Uint8Array> {
    return immediately(() => this.content().slice(offset, offset + byteCount));
  }

  protected override cutLine(delimiter: string, keepEnd: boolean): Bytes | undefined {
    return this.#exposed ? undefined : super.cutLine(delimiter, keepEnd);
  }

  protected beginRead(): [] {
    this.opened();
    return [];
  }

  protected fill(): Task<number> {
    return immediately(() => 0);
  }

  protected pushBack(bytes: Uint8Array): void {
    this.#moveTo(this.#position - bytes.length);
  }

  protected release(): void {
    this.window.clear(0);
    this.windowChanged();
  }

  get #position(): number {
    return this.window.start + this.#gap;
  }

  #put(bytes: Uint8Array): number {
    const { window } = this;
    // A view from `getbuffer` may overlap its target, which only `set` allows for.
    if (this.#exposed) window.bytes.set(bytes, window.start);
    else copyAll(bytes, window.bytes, window.start);
    window.start += bytes.length;
    if (window.start > window.end) window.end = window.start;
    this.cutter.startSmall();
    return bytes.length;
  }

  #moveTo(position: number): number {
    this.window.start = Math.min(position, this.window.end);
    this.#gap = position - this.window.start;
    this.cutter.startSmall();
    return position;
  }
}
