import { asText, typeError, wrongType } from "../support/arguments.js";
import { allocateForReading } from "../support/bytes.js";
import { countCodePoints } from "../support/code-points.js";
import { assertOpen, giveBack, labelled } from "./derived.js";
import { canRead, canWrite, hasMethod, internalsOf, isOurs } from "./internals.js";
import { labelOf, notReadable, notWritable, wouldBlock } from "./messages.js";
import type { Port } from "./port.js";
import { ask, type Task } from "./task.js";
import { receive, writeSome } from "./transfer.js";

const COPY_BYTES = 1 << 20;
const COPY_CHARACTERS = 1 << 16;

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
export function* copyAll(source: object, sourcePort: Port, target: object): Task<number> {
  if (Object(source) !== source) throw wrongType("the source", "a stream", source);
  if (Object(target) !== target) throw wrongType("the target", "a stream", target);
  assertOpen(source);
  assertOpen(target);
  if (!canRead(source)) throw notReadable(labelOf(source));
  if (!canWrite(target)) throw notWritable(labelOf(target));
  const [fromText, toText] = [source, target].map((stream) => hasMethod(stream, "writeline"));
  if (fromText !== toText && hasMethod(fromText ? target : source, "readlines")) {
    throw typeError(`cannot copy ${labelOf(source)} to ${labelOf(target)}: one is text and the other binary`);
  }
  return yield* (fromText || toText ? copyText : copyBytes)(source, sourcePort, target);
}

function* copyBytes(source: object, sourcePort: Port, target: object): Task<number> {
  const mayReuse = isOurs(internalsOf(target));
  const [from, to] = [labelled(source), labelled(target)];
  let room = allocateForReading(Math.min(COPY_BYTES, (internalsOf(source).bytesLeft?.() || Infinity) + 65536));
  for (let total = 0; ; ) {
    const count = receive(from, yield () => sourcePort.read(room), room);
    if (count === 0) return total;
    let rest = room.subarray(0, count);
    if (!mayReuse) room = count < room.length / 2 ? room.subarray(count) : allocateForReading(COPY_BYTES);
    if (room.length < 4096) room = allocateForReading(COPY_BYTES);
    try {
      while (rest.length > 0) rest = rest.subarray(yield* writeSome(to, rest));
    } catch (error) {
      yield* on(sourcePort, giveBack(source, rest, error));
      throw error;
    }
    total += count;
  }
}

function* copyText(source: object, sourcePort: Port, target: object): Task<number> {
  const { readSomeText } = internalsOf(source);
  for (let total = 0; ; ) {
    const [result, putBack] = readSomeText
      ? yield* ask(() => readSomeText(sourcePort.signal))
      : [yield () => sourcePort.call("read", COPY_CHARACTERS), null];
    if (result === null) throw wouldBlock(labelOf(source), "read");
    const text = asText(result, `what ${labelOf(source)} gives`);
    if (text === "") return total;
    try {
      if ((yield (port) => port.call("write", text)) === null) throw wouldBlock(labelOf(target), "write");
    } catch (error) {
      const wasTaken = (error as { charactersWritten?: number } | null)?.charactersWritten;
      if (putBack && !wasTaken) putBack();
      else if (!wasTaken) yield* on(sourcePort, giveBack(source, text, error));
      throw error;
    }
    total += countCodePoints(text);
  }
}
