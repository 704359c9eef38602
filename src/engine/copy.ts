import { asCount, asOptions, typeError, wrongType } from "../support/arguments.js";
import { allocateForReading } from "../support/bytes.js";
import { countCodePoints } from "../support/code-points.js";
import { capabilitiesOf, isOurs } from "./capabilities.js";
import { readArrivedText } from "./chunks.js";
import { assertOpen, giveBack, labelled } from "./derived.js";
import { labelOf, notReadable, notWritable, wouldBlock } from "./messages.js";
import type { Port } from "./port.js";
import { bytesLeftIn } from "./read-sizer.js";
import { canRead, canWrite, kindOf } from "./stream-kind.js";
import type { Task } from "./task.js";
import { receive, writeSome } from "./transfer.js";

const COPY_BYTES = 1 << 20;

/** The options of `copy`. */
export interface CopyOptions<Chunk> {
  /** The most bytes or characters to move. Nothing beyond them is consumed. */
  limit?: number | null | undefined;
  /** Is shown each piece once it has been written, and may keep it. The asynchronous `copy` awaits its result. */
  onChunk?: ((chunk: Chunk) => unknown) | undefined;
}

/** The arguments of `copy`, checked. */
interface Copying {
  source: object;
  sourcePort: Port;
  target: object;
  limit: number;
  onChunk: ((chunk: unknown) => unknown) | undefined;
}

/** Runs `task` on `port` rather than on the driver's own. */
function* on<T>(port: Port, task: Task<T>): Task<T> {
  for (let step = task.next(); ; ) {
    if (step.done) return step.value;
    const request = step.value;
    let result: unknown;
    try {
      result = yield () => request(port);
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(result);
  }
}

/** The work of `copy`. The driver's port leads to `target`. What could not be written goes back to `source`. */
export function* copyAll(source: object, sourcePort: Port, target: object, options: object | undefined): Task<number> {
  const { limit, onChunk } = asOptions(options, ["limit", "onChunk"], "copy()") as CopyOptions<unknown>;
  const most = (limit ?? Infinity) === Infinity ? Infinity : asCount(limit, "limit");
  if (onChunk !== undefined && typeof onChunk !== "function") throw wrongType("onChunk", "a function", onChunk);
  if (Object(source) !== source) throw wrongType("the source", "a stream", source);
  if (Object(target) !== target) throw wrongType("the target", "a stream", target);
  assertOpen(source);
  assertOpen(target);
  if (!canRead(source)) throw notReadable(labelOf(source));
  if (!canWrite(target)) throw notWritable(labelOf(target));
  const [from, to] = [source, target].map(kindOf);
  if (from.isText !== to.isText && (from.isText ? to : from).isLayerio) {
    throw typeError(`cannot copy ${labelOf(source)} to ${labelOf(target)}: one is text and the other binary`);
  }
  return yield* (from.isText || to.isText ? copyText : copyBytes)({ source, sourcePort, target, limit: most, onChunk });
}

function* copyBytes({ source, sourcePort, target, limit, onChunk }: Copying): Task<number> {
  const mayReuse = isOurs(capabilitiesOf(target));
  const [from, to] = [labelled(source), labelled(target)];
  let room = allocateForReading(Math.min(COPY_BYTES, limit, (bytesLeftIn(source) || Infinity) + 65536));
  let total = 0;
  while (total < limit) {
    if (room.length < Math.min(4096, limit - total)) room = allocateForReading(COPY_BYTES);
    const part = room.subarray(0, Math.min(room.length, limit - total));
    const piece = part.subarray(0, receive(from, yield () => sourcePort.read(part), part));
    if (piece.length === 0) break;
    if (!mayReuse) room = room.subarray(piece.length < room.length / 2 ? piece.length : room.length);
    let written = 0;
    try {
      while (written < piece.length) written += yield* writeSome(to, piece.subarray(written));
    } catch (error) {
      yield* on(sourcePort, giveBack(source, piece.subarray(written), error));
      // So that a hash goes on rightly if the copy is tried again.
      if (onChunk && written > 0) yield () => onChunk(piece.slice(0, written));
      throw error;
    }
    total += written;
    // A piece that is kept must not keep all of the room alive.
    if (onChunk) yield (port) => port.wait(onChunk(piece.slice()));
  }
  return total;
}

function* copyText({ source, sourcePort, target, limit, onChunk }: Copying): Task<number> {
  let total = 0;
  while (total < limit) {
    const [text, putBack] = yield* on(sourcePort, readArrivedText(source, limit - total));
    if (text === "") break;
    try {
      if ((yield (port) => port.call("write", text)) === null) throw wouldBlock(labelOf(target), "write");
    } catch (error) {
      const wasTaken = (error as { charactersWritten?: number } | null)?.charactersWritten;
      if (putBack && !wasTaken) putBack();
      else if (!wasTaken) yield* on(sourcePort, giveBack(source, text, error));
      throw error;
    }
    total += countCodePoints(text);
    if (onChunk) yield (port) => port.wait(onChunk(text));
  }
  return total;
}
