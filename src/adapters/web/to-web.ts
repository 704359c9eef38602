import { onAbort } from "../../async/abort.js";
import { awaitBoth } from "../../async/io-base.js";
import type { Input } from "../../engine/types.js";
import { AdaptedStream, type AdapterOptions, type EitherStream } from "../adapted-stream.js";

/** Awaits `work`. A web stream that has failed makes no further call, so a failure must clean up by itself. */
async function cleaningUp<T>(work: Promise<T>, cleanUp: (error: unknown) => Promise<void>): Promise<T> {
  await work.catch((error: unknown) =>
    awaitBoth(
      () => work,
      () => cleanUp(error),
    ),
  );
  return work;
}

/** A web stream of the bytes or strings of `stream`, which is of either stack. It reads only when asked. */
export function toReadableStream<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): ReadableStream<T> {
  const adapted = new AdaptedStream(stream, "read", options);
  let isCancelled = false;
  return new ReadableStream<T>(
    {
      async pull(controller) {
        const chunk = await cleaningUp(adapted.read(), () => adapted.finish());
        if (chunk === null) await adapted.finish();
        if (isCancelled) return;
        if (chunk === null) controller.close();
        else controller.enqueue(chunk as T);
      },
      cancel() {
        isCancelled = true;
        return adapted.finish();
      },
    },
    { highWaterMark: 0 },
  );
}

/** A web stream that writes bytes or strings to `stream`, which is of either stack. */
export function toWritableStream<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): WritableStream<Input<T>> {
  const adapted = new AdaptedStream(stream, "write", options);
  return new WritableStream<Input<T>>({
    // `abort` is not called until a write has settled, so the signal must end that write.
    start: ({ signal }) => void onAbort(signal, () => adapted.interrupt(signal.reason)),
    write: (chunk) => cleaningUp(adapted.write(chunk), (error) => adapted.fail(error)),
    close: () => adapted.finish(),
    abort: (reason) => adapted.fail(reason),
  });
}
