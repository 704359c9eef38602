// Reads the format of a WAV file and, given a new sample rate, patches it in place.
// node examples/wav-header.mjs sound.wav [rate]
import { decode, open, print, SEEK_CUR } from "layerio";
import { RecordIOWrapper, Struct } from "layerio/struct";

const CHUNK = new Struct("<4sI", ["id", "size"]);
const FORMAT = new Struct("<HHIIHH", ["codec", "channels", "rate", "bytesPerSecond", "frameSize", "bits"]);

/**
 * Moves to the content of the first chunk called `wanted`.
 * @param {import("layerio").BufferedIOBase} file
 * @param {string} wanted
 */
function seekChunk(file, wanted) {
  if (!/^RIFF.{4}WAVE$/s.test(decode(file.read(12), "latin-1"))) throw new Error("this is not a WAV file");
  // A record stream reads nothing ahead, so direct calls can take turns with it.
  for (const { id, size } of new RecordIOWrapper(file, CHUNK)) {
    if (decode(id, "latin-1") === wanted) return;
    file.seek(size + (size % 2), SEEK_CUR);
  }
  throw new Error(`the file has no "${wanted}" chunk`);
}

const [path, newRate] = process.argv.slice(2);
const file = open(path, newRate ? "r+b" : "rb");
try {
  seekChunk(file, "fmt ");
  const format = FORMAT.unpack(file.readexactly(FORMAT.size));
  print(`${format.channels} × ${format.bits} bits at ${format.rate} Hz`);
  if (newRate) {
    const rate = Number(newRate);
    file.seek(-FORMAT.size, SEEK_CUR);
    file.write(FORMAT.pack({ ...format, rate, bytesPerSecond: rate * format.frameSize }));
    print(`now at ${rate} Hz`);
  }
} finally {
  file.close();
}
