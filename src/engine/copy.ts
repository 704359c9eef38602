import { asText, typeError, wrongType } from "../support/arguments.js";
import { allocateForReading } from "../support/bytes.js";
import { countCodePoints } from "../support/code-points.js";
import { capabilitiesOf, isOurs } from "./capabilities.js";
import { assertOpen, giveBack, labelled } from "./derived.js";
import { labelOf, notReadable, notWritable, wouldBlock } from "./messages.js";
import type { Port } from "./port.js";
import { bytesLeftIn } from "./read-sizer.js";
import { canRead, canWrite, kindOf } from "./stream-kind.js";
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
  const [from, to] = [source, target].map(kindOf);
  if (from.isText !== to.isText && (from.isText ? to : from).isLayerio) {
    throw typeError(`cannot copy ${labelOf(source)} to ${labelOf(target)}: one is text and the other binary`);
  }
  return yield* (from.isText || to.isText ? copyText : copyBytes)(source, sourcePort, target);
}

function* copyBytes(source: object, sourcePort: Port, target: object): Task<number> {
  const mayReuse = isOurs(capabilitiesOf(target));
  const [from, to] = [labelled(source), labelled(target)];
  let room = allocateForReading(Math.min(COPY_BYTES, (bytesLeftIn(source) || Infinity) + 65536));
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

/** The text that has arrived, or a large piece where `source` cannot tell; and, if it has one, a way to put it back. */
export function* readArrivedText(source: object): Task<[text: string, putBack: (() => void) | null]> {
  const { arrivedText } = capabilitiesOf(source);
  if (arrivedText) return yield* ask((port) => port.withSignal("read", arrivedText));
  const result = yield (port) => port.call("read", COPY_CHARACTERS);
  if (result === null) throw wouldBlock(labelOf(source), "read");
  return [asText(result, `what ${labelOf(source)} gives`), null];
}

function* copyText(source: object, sourcePort: Port, target: object): Task<number> {
  for (let total = 0; ; ) {
    const [text, putBack] = yield* on(sourcePort, readArrivedText(source));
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
