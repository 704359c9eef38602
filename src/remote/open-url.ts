import { adaptEnds } from "../adapters/adapt.js";
import { declaredEncodingOf } from "../adapters/declared-charset.js";
import { onAbort } from "../async/abort.js";
import type { AsyncBufferedReader } from "../async/buffered.js";
import { type CallOptions, signalOf } from "../async/call-options.js";
import type { AsyncRawIOBase } from "../async/raw-io-base.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { notWritable } from "../engine/messages.js";
import type { BinaryReadMode } from "../engine/mode.js";
import type { ProgressOptions } from "../engine/progress.js";
import {
  type BinaryOnly,
  buildStack,
  STACK_OPTIONS,
  type StackKit,
  type StackOptions,
  type StackPlan,
} from "../engine/stack.js";
import type { AsyncByteStream } from "../engine/types.js";
import { asCount } from "../support/arguments.js";
import type { Endpoint } from "./endpoint.js";
import type { Fetch } from "./exchange.js";
import { publicNameOf } from "./failures.js";
import { type FirstAnswer, fetchFirstAnswer } from "./first-answer.js";
import { isEncoded } from "./headers.js";
import { RangeReader } from "./range-reader.js";
import { Resource } from "./resource.js";
import { withRetries } from "./retries.js";
import { asEndpoint } from "./url-arguments.js";
import { wholeBody } from "./whole-body.js";

/** The options of `openUrl`. `signal` aborts the opening; each later call takes its own. */
export interface UrlOptions extends StackOptions, ProgressOptions, CallOptions {
  /** Go with every request to the URL's origin, and never follow a redirect to another. */
  headers?: Record<string, string> | Iterable<readonly string[]> | { get(name: string): string | null } | undefined;
  /** Makes the requests in place of the global `fetch`. It must pass on the options that it is given. */
  fetch?: Fetch | undefined;
  /** How often a request is made again after failures in a row that brought no data. The default is 3. */
  retries?: number | undefined;
}

/** The signatures of `openUrl`, for the further options that a runtime has. */
export interface OpenUrl<More = unknown> {
  (url: string | URL, options?: UrlOptions & More): Promise<AsyncTextIOWrapper<AsyncBufferedReader>>;
  (
    url: string | URL,
    mode: "r" | "rt" | "tr" | undefined,
    options?: UrlOptions & More,
  ): Promise<AsyncTextIOWrapper<AsyncBufferedReader>>;
  (
    url: string | URL,
    mode: BinaryReadMode,
    options: BinaryOnly<UrlOptions & More> & { buffering: 0 },
  ): Promise<AsyncRawIOBase>;
  (url: string | URL, mode: BinaryReadMode, options?: BinaryOnly<UrlOptions & More>): Promise<AsyncBufferedReader>;
}

const URL_OPTIONS: readonly string[] = [...STACK_OPTIONS, "headers", "fetch", "retries", "signal"];
const DEFAULT_RETRIES = 3;

/** The work of `openUrl`, with the layers of `kit`. */
export async function openUrlWith(
  kit: StackKit,
  url: unknown,
  second: unknown,
  third: UrlOptions | undefined,
): Promise<unknown> {
  const planFor = (name?: string): StackPlan<UrlOptions> => kit.plan(second, third, URL_OPTIONS, "openUrl()", name);
  const { mode, options } = planFor();
  const endpoint = asEndpoint(url, options);
  if (mode.writes) throw notWritable("a URL", 'pass the mode "r" or "rb"');
  const retries = options.retries === undefined ? DEFAULT_RETRIES : asCount(options.retries, "retries");
  const answer = await connect(endpoint, retries, signalOf({ signal: options.signal }));
  try {
    const { response } = answer.exchange;
    // Once `fetch` has undone an encoding, the name says nothing of the bytes.
    const plan = planFor(isEncoded(response.headers) ? undefined : endpoint.url.pathname);
    if (!mode.binary && (options.encoding ?? null) === null) plan.defaultEncoding = declaredEncodingOf(response);
    plan.sourceSize = answer.size ?? undefined;
    return buildStack(kit.layers, rawStreamOf(answer, endpoint, retries, plan), plan);
  } catch (error) {
    answer.exchange.cancel();
    throw error;
  }
}

/** Once this has settled, `signal` has no hold on the body. */
async function connect(endpoint: Endpoint, retries: number, signal: AbortSignal | undefined): Promise<FirstAnswer> {
  const opening = new AbortController();
  const stopListening = onAbort(signal, () => opening.abort(signal?.reason));
  try {
    const answer = await withRetries(retries, opening.signal, () => fetchFirstAnswer(endpoint, opening.signal));
    opening.signal.throwIfAborted();
    return answer;
  } finally {
    stopListening();
  }
}

function rawStreamOf(answer: FirstAnswer, endpoint: Endpoint, retries: number, plan: StackPlan): AsyncByteStream {
  const { exchange, size } = answer;
  const name = publicNameOf(endpoint.url);
  if (answer.hasRanges) {
    const resource = new Resource(endpoint, exchange.response, answer.size);
    return new RangeReader(name, resource, retries, { exchange, offset: 0, end: answer.end });
  }
  const body = wholeBody(exchange, size, endpoint.url, plan.compression !== undefined);
  const next = (): Promise<IteratorResult<Uint8Array>> => body.next();
  const cancel = (): void => exchange.cancel();
  return Object.assign(
    adaptEnds(`"${name}"`, plan, () => ({ next, cancel, release: cancel }), null),
    { name },
  );
}
