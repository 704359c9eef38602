import { awaitBoth } from "../async/io-base.js";
import { type AdapterOptions, type EitherStream, Pump } from "../async/pump.js";
import type { Input } from "../sync/io-base.js";

/** Awaits `work`. A web stream that has failed makes no further call, so a failure must finish `pump` itself. */
async function finishingOnFailure<T>(pump: Pump, work: Promise<T>): Promise<T> {
  await work.catch(() =>
    awaitBoth(
      () => work,
      () => pump.finish(),
    ),
  );
  return work;
}

/** A web stream of the bytes or strings of `stream`, which is of either stack. It reads only when asked. */
export function toReadableStream<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): ReadableStream<T> {
  const pump = new Pump(stream, "read", options);
  let isCancelled = false;
  return new ReadableStream<T>(
    {
      async pull(controller) {
        const chunk = await finishingOnFailure(pump, pump.read());
        if (chunk === null) await pump.finish();
        if (isCancelled) return;
        if (chunk === null) controller.close();
        else controller.enqueue(chunk as T);
      },
      cancel() {
        isCancelled = true;
        return pump.finish();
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
  const pump = new Pump(stream, "write", options);
  return new WritableStream<Input<T>>({
    write: (chunk) => finishingOnFailure(pump, pump.write(chunk)),
    close: () => pump.finish(),
    abort: () => pump.finish(),
  });
}
