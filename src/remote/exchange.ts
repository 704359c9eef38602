import { onAbort, raceAbort } from "../async/abort.js";
import { type Cleanup, unwatch, watch } from "../host/cleanup.js";
import { asBytes, hasMethod, wrongType } from "../support/arguments.js";
import { connectionError } from "./failures.js";

/** What `openUrl` needs of a `fetch`. It must obey `redirect`, and should obey `signal`. */
export type Fetch = (url: string, init: FetchInit) => Promise<FetchResponse>;

/** The options with which `openUrl` calls a `fetch`. */
export interface FetchInit {
  method: "GET";
  headers: Record<string, string>;
  redirect: "follow" | "manual";
  signal: AbortSignal;
}

/** A `Response`, named by shape since its types vary. */
export interface FetchResponse {
  readonly status: number;
  readonly headers: { get(name: string): string | null };
  readonly body: unknown;
}

const ignore = (): void => {};

/** The chunks of a web stream, or of the Node stream that some libraries give. */
function chunksOf(body: Response["body"]): Pick<AsyncIterator<unknown>, "next" | "return"> {
  if (!body) return { next: async () => ({ done: true, value: undefined }) };
  if (!hasMethod(body, "getReader")) return body[Symbol.asyncIterator]();
  const reader = body.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

/** Ends a request and its body. `fetch` would never do so by itself, once the body has a reader. */
function connectionOf(chunks: ReturnType<typeof chunksOf>, stop: AbortController): Cleanup {
  return {
    label: "the connection",
    onCollected(): void {
      chunks.return?.().catch(ignore);
      stop.abort();
    },
  };
}

/** One request and its response. Its connection is held until the body has ended, or until `cancel` or collection. */
export class Exchange {
  readonly response: Response;
  readonly #url: URL;
  readonly #chunks: ReturnType<typeof chunksOf>;
  readonly #stop: AbortController;
  readonly #stopListening: () => void;
  readonly #connection: Cleanup;
  #isOver = false;

  private constructor(url: URL, response: Response, stop: AbortController, signal: AbortSignal) {
    this.response = response;
    this.#url = url;
    this.#chunks = chunksOf(response.body);
    this.#stop = stop;
    this.#connection = connectionOf(this.#chunks, stop);
    watch(this, this.#connection);
    this.#stopListening = signal.aborted ? ignore : onAbort(signal, () => this.cancel());
    if (signal.aborted) this.cancel();
  }

  /** Settles once the headers are there. `signal` cancels the exchange at any time, even if `fetch` ignores it. */
  static async begin(
    fetch: Fetch,
    url: URL,
    init: Pick<FetchInit, "headers" | "redirect">,
    signal: AbortSignal,
  ): Promise<Exchange> {
    signal.throwIfAborted();
    const stop = new AbortController();
    const stopListening = onAbort(signal, () => stop.abort());
    const answered = async (): Promise<Exchange> => {
      let response: FetchResponse;
      try {
        response = await fetch(url.href, { method: "GET", ...init, signal: stop.signal });
      } catch (error) {
        throw connectionError(url, "the request failed", error);
      } finally {
        stopListening();
      }
      if (!hasMethod(response?.headers, "get")) throw wrongType("the result of fetch", "a Response", response);
      return new Exchange(url, response as Response, stop, signal);
    };
    return raceAbort(answered(), signal);
  }

  /** The next bytes of the body; `null` at its end. */
  async read(): Promise<Uint8Array | null> {
    for (;;) {
      let step: IteratorResult<unknown>;
      try {
        step = await this.#chunks.next();
      } catch (error) {
        this.cancel();
        throw connectionError(this.#url, "the connection broke", error);
      }
      // A body that is cancelled claims to have ended.
      this.#stop.signal.throwIfAborted();
      if (step.done) break;
      const chunk = asBytes(step.value, "each chunk");
      if (chunk.length > 0) return chunk;
    }
    this.#finish();
    return null;
  }

  /** The error for a body that has ended before it should. */
  cutShort(): Error {
    return connectionError(this.#url, "the body ended early");
  }

  cancel(): void {
    if (this.#isOver) return;
    this.#finish();
    this.#connection.onCollected();
  }

  #finish(): void {
    this.#isOver = true;
    this.#stopListening();
    unwatch(this.#connection);
  }
}
