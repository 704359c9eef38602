// Passes by compiling. It is never run.
import {
  atomicWrite,
  type BufferedRandom,
  BufferedReader,
  type BufferedWriter,
  BytesIO,
  copy,
  encode,
  type FileIO,
  lines,
  open,
  RawIOBase,
  type Reader,
  StringIO,
  stdin,
  TextIOWrapper,
  type TextPosition,
  type Writer,
  wrap,
} from "layerio";
import * as async from "layerio/async";
import { type GzipFile, openGzip, openGzipAsync } from "layerio/gzip";
import { RecordIOWrapper, Struct } from "layerio/struct";
import { AwkwardIO, checkRawStream } from "layerio/testing";
import { wrapAsync, wrapTextAsync } from "layerio/web";
import { typeOf } from "./type-of.js";

type Bytes = Uint8Array<ArrayBuffer>;

declare const bytes: Uint8Array;
declare const signal: AbortSignal;

// The mode decides the class.
typeOf(open("f")).is<TextIOWrapper<BufferedReader<FileIO>>>();
typeOf(open("f", { encoding: "cp932" }).read()).is<string>();
typeOf(open("f", "a+t").readline()).is<string>();
typeOf(open("f", "rb")).is<BufferedReader<FileIO>>();
typeOf(open("f", "bx")).is<BufferedWriter<FileIO>>();
typeOf(open("f", "r+b")).is<BufferedRandom<FileIO>>();
typeOf(open("f", "wb+", { buffering: 4096 })).is<BufferedRandom<FileIO>>();
typeOf(open(new URL("file:///f"), "rb", { buffering: 0 })).is<FileIO>();
typeOf(open(0, "rb", { buffering: 0 }).read(1)).is<Bytes | null>();
typeOf(openGzip("f").read()).is<string>();
typeOf(openGzip("f", "wb", { level: 9 })).is<GzipFile<FileIO>>();
typeOf(wrap(bytes).read()).is<string>();
typeOf(wrap([bytes], "rb").read()).is<Bytes>();

// @ts-expect-error no such mode
open("f", "rw");
// @ts-expect-error text and binary at once
open("f", "rbt");
// @ts-expect-error bytes have no encoding
open("f", "rb", { encoding: "utf-8" });
// @ts-expect-error a misspelt option
open("f", "r", { encodng: "utf-8" });
// @ts-expect-error no such line end
open("f", { newline: "\n\r" });
// @ts-expect-error text to a binary stream
open("f", "wb").write("text");
// @ts-expect-error bytes to a text stream
open("f", "w").write(bytes);
// @ts-expect-error gzip goes one way
openGzip("f", "r+");
// @ts-expect-error text to bytes
copy(new StringIO(), new BytesIO());

// Lines and positions.
for (const line of open("f")) typeOf(line).is<string>();
for (const line of open("f", "rb").lines({ delimiter: "\0" })) typeOf(line).is<Bytes>();
typeOf([...lines("f", { reverse: true })]).is<string[]>();
typeOf([...lines("f", { mode: "rb" })]).is<Bytes[]>();
typeOf(open("f").tell()).is<TextPosition>();
typeOf(open("f", "rb").tell()).is<number>();
typeOf(new StringIO().tell()).is<number>();
typeOf(stdin.buffer.peek(1)).is<Bytes>();
typeOf(new TextIOWrapper(new BytesIO()).detach()).is<BytesIO>();
typeOf(atomicWrite("f", (file) => file.write("text"))).is<number>();
typeOf(atomicWrite("f", (file) => file.write(bytes), { mode: "wb" })).is<number>();
typeOf(new RecordIOWrapper(open("f", "rb"), "<Hq").read()).is<[number, bigint] | null>();
typeOf(new RecordIOWrapper(open("f", "rb"), new Struct("<H", ["id"])).read()).is<{ id: number } | null>();

// Structural types, subclasses and `using`.
open("f") satisfies Reader<string> & Writer<string> & Disposable;
new BytesIO() satisfies Reader<Uint8Array> & Writer<Uint8Array>;
class Zeros extends RawIOBase {
  override readable() {
    return true;
  }
  override readinto(target: Uint8Array) {
    return target.fill(0).length;
  }
}
class Passing extends BufferedReader {
  override read(size?: number | null): Uint8Array {
    return size === 0 ? bytes : super.read(size);
  }
  override readlines(): Uint8Array[] {
    return [bytes];
  }
  override lines(): IterableIterator<Uint8Array> {
    return [bytes].values();
  }
  override *[Symbol.iterator](): IterableIterator<Uint8Array> {
    yield bytes;
  }
}
// @ts-expect-error Its lines are bytes.
new BytesIO() satisfies Iterable<string>;
class AsyncPassing extends async.AsyncBufferedReader {
  override async *[Symbol.asyncIterator](): AsyncIterableIterator<Uint8Array> {
    yield bytes;
  }
  override async read(): Promise<Uint8Array> {
    return bytes;
  }
}
new Passing(new BytesIO()) satisfies BufferedReader;
new AsyncPassing(await async.open("f", "rb")) satisfies async.AsyncBufferedReader;
class Wrong extends BytesIO {
  // @ts-expect-error bytes are no text
  override read(): string {
    return "";
  }
}
new Blob([encode("a"), new Wrong().getvalue(), ...open("f", "rb"), ...open("f", "rb").chunks()]);
typeOf([...open("f").chunks(5)]).is<string[]>();
typeOf(new BufferedReader(new Zeros()).raw).is<Zeros>();
checkRawStream(() => new AwkwardIO(bytes), { written: (stream) => stream.getvalue() });

// The asynchronous stack.
{
  await using file = await async.open("f", "r+", { signal });
  typeOf(file.readline({ signal })).is<Promise<string>>();
  typeOf(file.read(5, { signal })).is<Promise<string>>();
  typeOf(file.seekable()).is<boolean>();
  for await (const line of file) typeOf(line).is<string>();
  for await (const batch of file.batches()) typeOf(batch).is<string[]>();
}
typeOf(await async.open("f", "rb")).is<async.AsyncBufferedReader<async.AsyncFileIO>>();
typeOf(await async.open("f", "wb", { buffering: 0 })).is<async.AsyncFileIO>();
typeOf((await openGzipAsync("f", "rb")).read()).is<Promise<Bytes>>();
typeOf(wrapAsync(await fetch("f")).read()).is<Promise<string>>();
typeOf(wrapTextAsync(await fetch("f"), { errors: "replace" }).read()).is<Promise<string>>();
typeOf(async.wrap(new Blob([]), "rb").peek()).is<Promise<Bytes>>();
typeOf(async.follow("f").position).is<TextPosition>();
typeOf(async.toReadableStream(open("f"))).is<ReadableStream<string>>();

// @ts-expect-error bytes have no encoding
async.wrap(bytes, "rb", { encoding: "utf-8" });
// @ts-expect-error no such mode
async.open("f", "z");
// @ts-expect-error it only reads
wrapTextAsync(new WritableStream());
// @ts-expect-error it has no buffer
wrapTextAsync(bytes, { buffering: 1 });
