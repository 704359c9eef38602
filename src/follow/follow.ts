/// <reference lib="esnext.disposable" preserve="true" />
import { onAbort } from "../async/abort.js";
import { withoutSignal } from "../async/call-options.js";
import { ASYNC_LAYERS } from "../async/layers.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { DRIVER } from "../engine/base-driver.js";
import { labelOf, notSeekable } from "../engine/messages.js";
import { buildStack } from "../engine/stack.js";
import { parsePosition } from "../engine/text/position.js";
import type { TextPosition } from "../engine/types.js";
import { UnicodeDecodeError } from "../errors.js";
import { AsyncFileIO } from "../files/async-file-io.js";
import { ASYNC_OPEN_OPTIONS, type AsyncOpenOptions } from "../files/async-open.js";
import { asPath, type PathLike } from "../files/descriptor/request.js";
import { type OpenPlan, planOpen } from "../files/open-arguments.js";
import { paths } from "../host/builtins.js";
import { codeOf } from "../host/os-errors.js";
import { GrowingFile } from "./growing-file.js";

/** The options of `follow`. */
export interface FollowOptions extends AsyncOpenOptions {
  /** A `position` to go on from. The default is 0, where it also begins if the file has become shorter than that. */
  from?: TextPosition | undefined;
}

/** The lines of a growing file. */
export interface Follower extends AsyncIterableIterator<string>, AsyncDisposable {
  /** The place after the last line that was yielded. Store it, and pass it as `from` to go on there. */
  readonly position: TextPosition;
}

const RETRY_MS = 50;

/**
 * Yields each line of a file once, without its end, as the file grows. An unfinished line is held back. After a
 * truncation or a rotation it goes on at the start of the new content. An abort ends it quietly.
 */
export function follow(path: PathLike, options?: FollowOptions): Follower {
  const given = asPath(path);
  // It is opened again after each rotation, when the working directory may be another.
  const plan = planOpen(
    typeof given === "string" ? paths.resolve(given) : given,
    "r",
    options,
    [...ASYNC_OPEN_OPTIONS, "from"],
    "follow()",
  );
  const outer = withoutSignal(options)[1]?.signal;
  const progress = { position: options?.from ?? 0 };
  parsePosition(progress.position);
  const stop = new AbortController();
  const lines = followLines(plan, progress, stop.signal);
  function end(): Promise<IteratorResult<string, void>> {
    // A generator would first wait for its pending step, which may take for ever.
    stop.abort();
    return lines.return();
  }
  const stopListening = onAbort(outer, () => void end().catch(() => {}));
  onAbort(stop.signal, stopListening);
  return {
    get position(): TextPosition {
      return progress.position;
    },
    next: () => lines.next(),
    return: end,
    [Symbol.asyncDispose]: async () => void (await end()),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

async function* followLines(
  plan: OpenPlan,
  progress: { position: TextPosition },
  signal: AbortSignal,
): AsyncGenerator<string, void> {
  try {
    for (let isFirst = true; ; isFirst = false) {
      const raw = await openGrowing(plan, isFirst, signal);
      const text = buildStack(ASYNC_LAYERS, raw, plan.stack) as AsyncTextIOWrapper;
      try {
        // That guess would hold back a short first line until more had been written.
        text[DRIVER].engine.readMarks.rejectsUnmarkedUtf16 = false;
        await text.seek(progress.position);
        const lines = text.lines({ signal });
        const next = (): Promise<IteratorResult<string>> =>
          lines.next().catch(async (error: unknown) => {
            // The old content may have been cut off in the middle of a character.
            if (!isCutCharacter(error, raw)) throw error;
            await text.reconfigure({ errors: "replace" });
            return lines.next();
          });
        for (let step = await next(); !step.done; step = await next()) {
          const position = await text.tell();
          if (signal.aborted) return;
          progress.position = raw.hasEnded && position === raw.offset ? 0 : position;
          yield step.value;
        }
        progress.position = 0;
      } finally {
        await text.close();
      }
    }
  } catch (error) {
    if (!signal.aborted || error !== signal.reason) throw error;
  }
}

function isCutCharacter(error: unknown, { hasEnded, offset }: GrowingFile): boolean {
  return error instanceof UnicodeDecodeError && hasEnded && error.offset + error.bytes.length === offset;
}

/** A file that is missing at first is a mistake. Later, it is in the middle of a rotation. */
async function openGrowing({ request }: OpenPlan, isFirst: boolean, signal: AbortSignal): Promise<GrowingFile> {
  for (; ; await new Promise((resolve) => setTimeout(resolve, RETRY_MS))) {
    try {
      const file = await AsyncFileIO.open(request, undefined, { signal });
      if (file.seekable()) return new GrowingFile(file);
      await file.close();
      throw notSeekable(labelOf(file));
    } catch (error) {
      if (isFirst || codeOf(error) !== "ENOENT") throw error;
    }
  }
}
