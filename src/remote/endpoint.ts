import { Exchange, type Fetch } from "./exchange.js";
import { badAnswer, statusError } from "./failures.js";
import { rangeHeaders } from "./runtimes.js";

/** Where a request goes. Once a redirect has left the first origin, the user's headers stay behind for good. */
interface Stop {
  url: URL;
  isTrusted: boolean;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;
const HIDDEN_REDIRECT =
  ". The URL redirects, and a browser hides where to, so your headers were left out: open the final URL";

const OTHER_ORIGIN = ". The URL redirects to another origin, which was not given your headers";

export const isHttp = ({ protocol }: URL): boolean => protocol === "http:" || protocol === "https:";

/** Makes the requests for one URL, and follows their redirects without giving the user's headers away. */
export class Endpoint {
  readonly url: URL;
  readonly #headers: Record<string, string>;
  readonly #fetch: Fetch;
  /** Where the last redirects led. Going there again saves requests, and keeps to one mirror. */
  #shortcut: Stop | null = null;

  constructor(url: URL, headers: Record<string, string>, fetch: Fetch) {
    this.url = url;
    this.#headers = headers;
    this.#fetch = fetch;
  }

  /** Asks for `range`, or for all. Gives only an answer with a status of success, or with 416 for a range. */
  async get(range: string | null, signal: AbortSignal): Promise<Exchange> {
    const shortcut = this.#shortcut;
    this.#shortcut = null;
    try {
      if (shortcut) return await this.#follow(shortcut, range, signal);
    } catch {
      // A signed target may have expired, and the first URL gives a new one.
      signal.throwIfAborted();
    }
    return this.#follow({ url: this.url, isTrusted: true }, range, signal);
  }

  async #follow(first: Stop, range: string | null, signal: AbortSignal): Promise<Exchange> {
    let stop = first;
    let remark = "";
    for (let count = 0; ; count++) {
      const isGuarded = stop.isTrusted && Object.keys(this.#headers).length > 0;
      const headers = { ...(range !== null && rangeHeaders(range)), ...(isGuarded && this.#headers) };
      const redirect = isGuarded ? "manual" : "follow";
      const exchange = await Exchange.begin(this.#fetch, stop.url, { headers, redirect }, signal);
      const { response } = exchange;
      const { status, redirected } = response;
      if (redirected) stop = this.#stopAt(stop, response.url, exchange);
      if (isGuarded && !stop.isTrusted) {
        throw this.#refuse(exchange, 'the given fetch ignored { redirect: "manual" }, and went to another origin');
      }
      if ((status >= 200 && status < 300) || (status === 416 && range !== null)) {
        if (stop.url !== this.url) this.#shortcut = stop;
        return exchange;
      }
      exchange.cancel();
      const location = REDIRECTS.includes(status) ? response.headers.get("location") : null;
      if (count >= MOST_REDIRECTS) throw this.#refuse(exchange, "it redirects too often");
      if (location !== null) {
        stop = this.#stopAt(stop, location, exchange);
        if (isGuarded && !stop.isTrusted) remark = OTHER_ORIGIN;
      } else if (response.type === "opaqueredirect" && isGuarded) {
        // A browser hides the target. It can only be asked to go there itself, and so without the headers.
        stop = { url: stop.url, isTrusted: false };
        remark = HIDDEN_REDIRECT;
      } else if (remark === HIDDEN_REDIRECT && redirected && stop.url.origin === this.url.origin) {
        stop = { url: stop.url, isTrusted: true };
        remark = "";
      } else {
        throw statusError(this.url, response, status === 401 || status === 403 ? remark : "");
      }
    }
  }

  #stopAt(from: Stop, location: string, exchange: Exchange): Stop {
    const url = URL.canParse(location, from.url) ? new URL(location, from.url) : null;
    if (url === null || !isHttp(url) || url.username || url.password) {
      throw this.#refuse(exchange, "it redirects to something that is not a plain HTTP URL");
    }
    return { url, isTrusted: from.isTrusted && url.origin === this.url.origin };
  }

  #refuse(exchange: Exchange, problem: string): Error {
    exchange.cancel();
    return badAnswer(this.url, exchange.response, problem);
  }
}
