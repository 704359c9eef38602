import { asOptions, wrongType } from "../support/arguments.js";

/** The last argument of any call that may wait. */
export interface CallOptions {
  /** Aborts the call, which then rejects with the signal's reason and has consumed or taken nothing. */
  signal?: AbortSignal | undefined;
}

/** The size of a read, or the options in its place. */
export type Size = number | null | CallOptions;

export function signalOf(options: CallOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  if (options instanceof AbortSignal) throw wrongType("the options", "{ signal }", options);
  const { signal } = asOptions(options, ["signal"], "this call");
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    throw wrongType("signal", "an AbortSignal", signal);
  return signal;
}

/** Lets the options stand in the place of an optional argument, as in `readline({ signal })`. */
export function optional(value: unknown, options: CallOptions | undefined): [unknown, CallOptions | undefined] {
  const isOptions =
    options === undefined &&
    typeof value === "object" &&
    value !== null &&
    !ArrayBuffer.isView(value) &&
    !Array.isArray(value);
  return isOptions ? [undefined, value as CallOptions] : [value, options];
}

/** Splits `signal` from the other options of a function, and leaves their checks to that function. */
export function withoutSignal<T extends CallOptions>(
  options: T | undefined,
): [Omit<T, "signal"> | undefined, CallOptions | undefined] {
  if (typeof options !== "object" || options === null || !("signal" in options)) return [options, undefined];
  const { signal, ...rest } = options;
  return [rest, signalOf({ signal }) && { signal }];
}
