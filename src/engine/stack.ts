import type { Encoding, EncodingFinder } from "../codecs/encoding.js";
import { ValueError } from "../errors.js";
import { asBoolean, asInteger, asOptions } from "../support/arguments.js";
import { APPENDS, ON_READ } from "./binary/buffered-engine.js";
import { type ParsedMode, parseMode } from "./mode.js";
import { type ProgressOptions, progressObserver } from "./progress.js";
import { asMaxLineLength } from "./stream-engine.js";
import { canSeek } from "./stream-kind.js";
import { EXTRAS, type WrapperOptions } from "./text/decoding-engine.js";
import { resolveSettings } from "./text/text-settings.js";
import type { AsyncByteStream, BufferOptions, EncodingOptions, LayerOptions } from "./types.js";

/** The options of every function that builds a stack of layers. */
export interface StackOptions extends EncodingOptions {
  /** The buffer's size in bytes; 0 for a raw stream (binary only); 1 to flush text at each line end. */
  buffering?: number | undefined;
  /** The longest line, its end included, in bytes or characters. The default is 2^28. */
  maxLineLength?: number | undefined;
}

/** Takes from `Options` what a binary mode has no use for. */
export type BinaryOnly<Options> = Omit<Options, keyof EncodingOptions> & {
  encoding?: null | undefined;
  errors?: null | undefined;
  newline?: null | undefined;
};

/** The options of `wrap`. */
export interface WrapOptions extends StackOptions {
  /** Whether `close` also closes the source. The default is `true`. */
  closeInner?: boolean | undefined;
}

export const STACK_OPTIONS: readonly string[] = ["buffering", "encoding", "errors", "newline", "maxLineLength"];
export const WRAP_OPTIONS: readonly string[] = [...STACK_OPTIONS, "closeInner"];

/** The key of a {@link CompressionPlan} among the options of a compression layer. */
export const COMPRESSION: unique symbol = Symbol("layerio.compression");

/** The checked options of a compression layer. */
export interface CompressionPlan {
  /** `"auto"` is left only for reading. */
  readonly format: "gzip" | "zstd" | "brotli" | "auto";
  /** The format that the name of the source suggests. */
  readonly named: string | null;
  readonly level?: number;
  readonly mtime?: number;
  /** Keeps the frame back until it ends, so that one write appends it and no other writer gets in between. */
  readonly holdsFrame?: boolean;
}

/** A stack whose arguments have all been checked, so that a file is opened only if the rest will work. */
export interface StackPlan<Options extends StackOptions = StackOptions> {
  mode: ParsedMode;
  modeText: string;
  buffering: number;
  closeInner: boolean;
  options: Options;
  /** Stands in for a missing `encoding`. */
  defaultEncoding?: Encoding | undefined;
  /** The size that the source declares, for `onProgress`. */
  sourceSize?: number | undefined;
  /** Puts a compression layer in the place of the buffer. */
  compression?: CompressionPlan | undefined;
}

/** `second` and `third` are a mode and options, or only options. */
export function modeAndOptions<Options>(second: unknown, third: Options | undefined): [unknown, Options | undefined] {
  const hasNoMode = typeof second === "object" && second !== null && third === undefined;
  return hasNoMode ? [undefined, second as Options] : [second, third];
}

/** See `modeAndOptions` for `second` and `third`. */
export function planStack<Options extends WrapOptions>(
  second: unknown,
  third: Options | undefined,
  known: readonly string[],
  owner: string,
  findEncoding: EncodingFinder,
): StackPlan<Options> {
  const [givenMode = "r", given] = modeAndOptions(second, third);
  const modeText = givenMode as string;
  const mode = parseMode(modeText);
  const options = asOptions(given, known, owner);
  const buffering = options.buffering === undefined ? -1 : asInteger(options.buffering, "buffering");
  asMaxLineLength(options.maxLineLength);
  if (mode.binary) {
    const textOption = (["encoding", "errors", "newline"] as const).find((name) => (options[name] ?? null) !== null);
    if (textOption)
      throw new ValueError(`the binary mode "${modeText}" takes no ${textOption}: drop the "b" to get text`);
  } else {
    if (buffering === 0) throw new ValueError('text cannot be unbuffered: use { buffering: 1 }, or a mode with "b"');
    resolveSettings(options, findEncoding);
  }
  return { mode, modeText, buffering, closeInner: asBoolean(options.closeInner, "closeInner", true), options };
}

/** The layer classes of one stack. */
export interface Layers<Stream extends AsyncByteStream, Text> {
  Reader: new (raw: Stream, options: BufferOptions) => Stream;
  Writer: new (raw: Stream, options: BufferOptions) => Stream;
  Random: new (raw: Stream, options: BufferOptions) => Stream;
  Pair: new (reader: Stream, writer: Stream, options: BufferOptions) => Stream;
  /** Only the kits that take the `compression` option have it. */
  Compressed?: new (
    raw: Stream,
    mode: "rb" | "wb" | "xb" | "ab",
    options: LayerOptions,
  ) => Stream;
  Text: new (buffer: Stream, options: WrapperOptions) => Text;
}

/** The layers that one entry has for one stack, and the check of the options that ask for them. */
export interface StackKit<Stream extends AsyncByteStream = AsyncByteStream, Text = unknown> {
  readonly layers: Layers<Stream, Text>;
  /** Like `planStack`. It takes the options of its own layers besides the `known` ones. `name` is the source's. */
  plan<Options extends WrapOptions>(
    second: unknown,
    third: Options | undefined,
    known: readonly string[],
    owner: string,
    name?: string,
  ): StackPlan<Options>;
}

export function buildStack<Stream extends AsyncByteStream, Text>(
  layers: Layers<Stream, Text>,
  raw: Stream,
  plan: StackPlan,
): Stream | Text {
  const { mode, buffering, closeInner, options, compression, sourceSize } = plan;
  if (buffering === 0) return raw;
  const { maxLineLength } = options;
  const onRead = progressObserver(raw, options as ProgressOptions, sourceSize);
  if (compression) {
    if (!layers.Compressed) throw new ValueError("this function takes no compression: put a GzipFile on its stream");
    const layerOptions = { closeInner, maxLineLength, [COMPRESSION]: compression, [ON_READ]: onRead };
    return addText(layers, new layers.Compressed(raw, `${mode.access}b`, layerOptions), plan);
  }
  const bufferOptions = {
    bufferSize: buffering > 1 ? buffering : undefined,
    closeInner,
    maxLineLength,
    [APPENDS]: mode.access === "a",
    [ON_READ]: onRead,
  };
  const Buffer = mode.reads && mode.writes ? layers.Random : mode.reads ? layers.Reader : layers.Writer;
  const isDuplex = mode.reads && mode.writes && !canSeek(raw);
  return addText(layers, isDuplex ? new layers.Pair(raw, raw, bufferOptions) : new Buffer(raw, bufferOptions), plan);
}

/** Puts text on `buffer`, unless the mode is binary. */
export function addText<Stream extends AsyncByteStream, Text>(
  layers: Pick<Layers<Stream, Text>, "Text">,
  buffer: Stream,
  { mode, modeText, buffering, options, defaultEncoding }: StackPlan,
): Stream | Text {
  if (mode.binary) return buffer;
  const { encoding, errors, newline, maxLineLength } = options;
  const lineBuffering = buffering === 1 || (buffering < 0 && buffer.isatty?.() === true);
  return new layers.Text(buffer, {
    encoding,
    errors,
    newline,
    lineBuffering,
    maxLineLength,
    [EXTRAS]: { mode: modeText, defaultEncoding },
  });
}

/** The error for `wrap` with `buffering: 0` where there is no raw stream to return. */
export function cannotBeRaw(): ValueError {
  return new ValueError("buffering: 0 gives the source itself, so it needs a raw stream and no closeInner: false");
}
