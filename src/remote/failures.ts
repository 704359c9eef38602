// The errors of a remote resource. None shows the query or the credentials of a URL, which are often secrets.
import { OSError } from "../errors.js";
import { FileNotFoundError, PermissionError } from "../path-errors.js";
import { retryAfterOf } from "./headers.js";

const STATUS_ERRORS: Record<number, typeof OSError | undefined> = {
  401: PermissionError,
  403: PermissionError,
  404: FileNotFoundError,
};
const PASSING_STATUSES = [408, 429];
const LASTING_SERVER_STATUSES = [501, 505];
const DEEPEST_CAUSE = 5;

/** The failures that may pass, each with the least pause in milliseconds before the next try. */
const leastPauses = new WeakMap<object, number>();

/** The least pause before trying again after `error`; `undefined` if that is of no use. */
export function leastPauseAfter(error: unknown): number | undefined {
  return leastPauses.get(error as object);
}

/** Whether `error` came without an answer from the server. */
export function isConnectionError(error: unknown): boolean {
  return error instanceof OSError && error.status === undefined;
}

/** `url` as it may be shown. */
export function publicNameOf(url: URL): string {
  return url.origin + url.pathname;
}

function failure(url: URL, problem: string, details: { code?: string; cause?: unknown }, Kind = OSError): OSError {
  return new Kind(`cannot read "${publicNameOf(url)}": ${problem}`, details);
}

/** The error for an answer whose status is not one of success. */
export function statusError(url: URL, { status, headers }: Response, remark = ""): OSError {
  const error = failure(url, `the server answered with status ${status}${remark}`, {}, STATUS_ERRORS[status]);
  const mayPass = status >= 500 ? !LASTING_SERVER_STATUSES.includes(status) : PASSING_STATUSES.includes(status);
  if (mayPass) leastPauses.set(error, retryAfterOf(headers));
  return Object.assign(error, { status });
}

/** The error for an answer that cannot be right, or cannot be used. */
export function badAnswer(url: URL, { status }: Response, problem: string): OSError {
  return Object.assign(failure(url, problem, { code: "EPROTO" }), { status });
}

/** The error for an answer that may be of another content than the earlier ones, as its `sign` shows. */
export function changedError(url: URL, { status }: Response, sign: string): OSError {
  const problem = `it changed while it was read (${sign}). Open it again`;
  return Object.assign(failure(url, problem, { code: "ESTALE" }), { status });
}

/** The error for what `fetch` or a body has thrown. That is its `cause`, unless it quotes a secret. */
export function connectionError(url: URL, problem: string, thrown?: unknown): OSError {
  const chain: { message?: unknown; code?: unknown }[] = [];
  for (let link = thrown; link && chain.length < DEEPEST_CAUSE; link = (link as Error).cause) chain.push(Object(link));
  const hasSecret = (text: unknown): boolean =>
    typeof text === "string" &&
    (/:\/\/\S*[?@]/.test(text) || (url.search !== "" && text.includes(url.search.slice(1))));
  const isSafe = !chain.some((link) => [link.message, ...Object.values(link)].some(hasSecret));
  const code = chain.map((link) => link.code).findLast((name) => typeof name === "string" && /^E[A-Z_]+$/.test(name));
  const reason = chain.map((link) => link.message).findLast((text) => text && !hasSecret(text)) ?? code;
  const error = failure(url, reason ? `${problem} (${reason})` : problem, {
    code: code as string | undefined,
    ...(isSafe && thrown !== undefined && { cause: thrown }),
  });
  leastPauses.set(error, 0);
  return error;
}
