import { findEncoding } from "../codecs/registry.js";
import { DRIVER } from "../engine/base-driver.js";
import { FallbackMarks } from "../engine/text/fallback-marks.js";
import { StreamAdvisor } from "../engine/text/stream-advisor.js";
import { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type { AsyncByteStream, LayerOptions, TextOptions } from "../engine/types.js";
import type { AsyncBufferedIOBase } from "./buffered-io-base.js";
import { type CallOptions, withoutSignal } from "./call-options.js";
import type { AsyncLayerDriver } from "./layer-driver.js";
import { RacingPort } from "./racing-port.js";
import { AsyncTextLayer } from "./text-layer.js";

/** Text over a binary stream of either stack: an encoding, an error handler and a newline rule. */
export class AsyncTextIOWrapper<Buffer extends AsyncByteStream = AsyncBufferedIOBase> extends AsyncTextLayer {
  /** @internal */
  declare readonly [DRIVER]: AsyncLayerDriver<string, WrapperEngine>;

  constructor(buffer: Buffer, options?: TextOptions & LayerOptions) {
    const context = {
      owner: new.target.name,
      findEncoding,
      advisor: new StreamAdvisor(),
      Marks: FallbackMarks,
      overlapsCalls: true,
    };
    super(new WrapperEngine(buffer, options, context), AsyncTextIOWrapper.prototype, RacingPort);
  }

  /** The binary stream; `null` after `detach`. To go on reading bytes after text, use `detach`. */
  get buffer(): Buffer {
    return this[DRIVER].engine.innerOrNull as Buffer;
  }

  /**
   * Flushes, and changes the given options from the current position on. A new `encoding` needs a position that is a
   * number, and sets `errors` to `"strict"` unless that is given too.
   */
  reconfigure(changes?: TextOptions & CallOptions, options?: CallOptions): Promise<void> {
    const [textOptions, call] = withoutSignal(changes);
    return this[DRIVER].runAlone(this[DRIVER].engine.reconfigure(textOptions), options ?? call);
  }

  /** On a socket: flushes and ends the writing direction, so that the other side sees the end. Reading goes on. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.closeWrite(), options);
  }

  override detach(options?: CallOptions): Promise<Buffer> {
    return super.detach(options) as Promise<Buffer>;
  }
}
