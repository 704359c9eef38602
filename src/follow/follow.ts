/// <reference lib="esnext.disposable" preserve="true" />
import { onAbort } from "../async/abort.js";
import { withoutSignal } from "../async/call-options.js";
import { defaultEncoding } from "../codecs/encoding.js";
import { findEncoding } from "../codecs/registry.js";
import { formatPosition, parsePosition } from "../engine/text/position.js";
import type { TextPosition } from "../engine/types.js";
import type { AsyncOpenOptions } from "../files/async-open.js";
import { asPath, type PathLike } from "../files/descriptor/request.js";
import { planOpen } from "../files/open-arguments.js";
import { paths } from "../host/builtins.js";
import { asBoolean, asCount } from "../support/arguments.js";
import { formatCheckpoint, isCheckpoint, type Place, parseCheckpoint, START } from "./checkpoint.js";
import { FollowedLog, type Origin } from "./followed-log.js";
import type { Settings } from "./settings.js";
import { snapshot } from "./snapshot.js";
import { Steps } from "./steps.js";

const OPEN_OPTIONS = [
  "buffering",
  "encoding",
  "errors",
  "newline",
  "maxLineLength",
  "closefd",
  "opener",
  "blocking",
  "signal",
] as const;

/** The options of `follow`. */
export interface FollowOptions extends Pick<AsyncOpenOptions, (typeof OPEN_OPTIONS)[number]> {
  /**
   * A `checkpoint` or a `position` to go on from. The default is 0, where it also begins if the file has become shorter
   * than the position.
   */
  from?: TextPosition | undefined;
  /** Without `from`: begins this many whole lines before the end that the file has now. 0 gives only new lines. */
  last?: number | undefined;
  /** Whether to wait for a file that is missing, rather than throw. */
  wait?: boolean | undefined;
}

/** The lines of a growing file. */
export interface Follower extends AsyncIterableIterator<string>, AsyncDisposable {
  /** The place in its file after the last line that was yielded. As `from`, it is right only until a rotation. */
  readonly position: TextPosition;
  /** That place, and the identity of the content. Store it, and pass it as `from` to go on wherever the content is then. */
  readonly checkpoint: string;
  /** Yields each line together with those after it that are ready. `checkpoint` is then after the last of them. */
  batches(): AsyncIterableIterator<string[]>;
  /** Ends the step that is under way, and closes the files. Leaving a loop does that too. */
  return(value?: unknown): Promise<IteratorResult<string>>;
}

/**
 * Yields each line of a log once, without its end, as the log grows and is rotated or truncated. An unfinished line is
 * held back. An abort ends it quietly.
 */
export function follow(path: PathLike, options?: FollowOptions): Follower {
  const stop = new AbortController();
  const settings = settingsFor(path, options, stop.signal);
  const outer = withoutSignal(options)[1]?.signal;
  const log = new FollowedLog(settings, originFor(settings, options ?? {}));
  const steps = new Steps(log, stop);
  const end = (): Promise<IteratorReturnResult<undefined>> => steps.end();
  const stopListening = onAbort(outer, () => void end().catch(() => {}));
  onAbort(stop.signal, stopListening);
  return {
    get position(): TextPosition {
      return formatPosition(log.position);
    },
    get checkpoint(): string {
      return formatCheckpoint(log.places);
    },
    next: () => steps.nextLine(),
    return: end,
    batches: () => ({
      next: () => steps.nextBatch(),
      return: end,
      [Symbol.asyncIterator]() {
        return this;
      },
    }),
    [Symbol.asyncDispose]: async () => void (await end()),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function settingsFor(path: PathLike, options: FollowOptions | undefined, signal: AbortSignal): Settings {
  const given = asPath(path);
  // It is opened again after each rotation, when the working directory may be another.
  const file = typeof given === "string" ? paths.resolve(given) : given;
  const { request } = planOpen(file, "r", options, [...OPEN_OPTIONS, "from", "last", "wait"], "follow()");
  const { encoding, errors, newline, maxLineLength, opener, blocking, wait } = options ?? {};
  return {
    file,
    path: request.absolutePath as string,
    label: request.label,
    encoding: typeof encoding === "string" ? findEncoding(encoding) : defaultEncoding,
    text: { encoding, errors, newline, maxLineLength },
    opener,
    blocking,
    waitsForFile: asBoolean(wait, "wait", false),
    signal,
  };
}

function originFor(settings: Settings, options: FollowOptions): Origin {
  const from = options.from ?? null;
  const last = options.last === undefined ? null : asCount(options.last, "last");
  if (isCheckpoint(from)) {
    const places = parseCheckpoint(from);
    return { places, position: (places.at(-1) as Place).position, last: null };
  }
  if (from !== null || last === null) return { places: null, position: parsePosition(from ?? 0), last: null };
  // What is written from this call on is new, however late the first line is asked for.
  return { places: settings.opener ? null : snapshot(settings, START, last), position: START, last };
}
