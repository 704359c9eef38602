// The core cases, for every runtime. `origin` serves /lines and /cut.
import "layerio/cjk";
import { RecordIOWrapper } from "layerio/struct";
import { AwkwardIO, checkRawStream } from "layerio/testing";
import * as io from "layerio/web";

export function same(found, wanted) {
  const [left, right] = [found, wanted].map((value) => JSON.stringify(value));
  if (left !== right) throw new Error(`${left?.slice(0, 200)} is not ${right?.slice(0, 200)}`);
}

export async function collect(iterable, items = []) {
  for await (const item of iterable) items.push(item);
  return items;
}

export const failure = (call) =>
  Promise.resolve()
    .then(call)
    .then(
      () => "no failure",
      (error) => error,
    );

/** Runs each case, and gives a line for each. */
export async function runCases(cases) {
  const report = [];
  for (const [name, body] of Object.entries(cases)) {
    const error = await failure(body);
    report.push(error === "no failure" ? `ok ${name}` : `FAILED ${name}: ${error?.message}\n${error?.stack}`);
  }
  return report;
}

export const portableCases = (origin) => ({
  async "text at every chunk size, on both stacks"() {
    for (const encoding of ["utf-8-sig", "utf-16", "utf-32", "cp932", "iso2022_jp", "gb18030"]) {
      for (const wrap of [io.wrap, io.wrapAsync]) {
        for (let readSize = 1; readSize < 9; readSize++) {
          const stream = wrap(new AwkwardIO(io.encode("a表\r\nあ\rz", encoding), { readSize }), { encoding });
          same(await stream.readline(), "a表\n");
          const position = await stream.tell();
          same(
            [await collect(stream), await stream.seek(position), await stream.read()],
            [["あ\n", "z"], position, "あ\nz"],
          );
        }
      }
    }
  },
  "large text of every width"() {
    for (const line of ["plain\n", "\ufeffé中😀\n", `${"é".repeat(40000)}\n`]) {
      for (const encoding of ["utf-8", "utf-16"]) {
        const buffer = new io.BytesIO();
        const stream = io.wrap(buffer, "w+", { encoding });
        const lines = Array(Math.ceil(200000 / line.length)).fill(line);
        stream.writelines(lines);
        stream.seek(0);
        same([...stream], lines);
      }
    }
  },
  async "what native codecs get wrong"() {
    const bytes = Uint8Array.of(0x80, 0x92, 0x96);
    same([io.decode(bytes, "cp1252"), io.decode(bytes, "latin-1")], ["€’–", "\x80\x92\x96"]);
    same((await failure(() => io.wrap(new io.BytesIO(), "w").writelines(["a", "\ud800"]))).name, "UnicodeEncodeError");
    same((await failure(() => io.wrap(Uint8Array.of(97, 255)).read())).offset, 1);
    same(io.decode(Uint8Array.of(0, 0xd8, 97, 0), "utf-16-le", "replace"), "\ufffda");
  },
  "memory streams and records"() {
    const text = new io.StringIO("a😀\nb");
    same([text.readline(), text.tell(), text.write("XY"), text.getvalue()], ["a😀\n", 3, 2, "a😀\nXY"]);
    const records = new RecordIOWrapper(new io.BytesIO(), "<He");
    same([records.write(7, 1.5), records.seek(0), [...records]], [4, 0, [[7, 1.5]]]);
    checkRawStream(() => new io.BytesIO(io.encode("content")));
  },
  async "a File can seek"() {
    const stream = io.wrapAsync(new File(["one\ntwo\n"], "notes.txt"));
    same(
      [await stream.seek(4), await stream.read(), await collect(stream.lines({ reverse: true }))],
      [4, "two\n", ["two", "one"]],
    );
  },
  async "a fetch body"() {
    for (const wrap of [io.wrapAsync, io.wrapTextAsync]) {
      const stream = wrap(await fetch(`${origin}/lines`));
      same([await collect(stream), await stream.readline()], [["abc\n", "def"], ""]);
      await stream.close();
    }
  },
  async "a fetch body that is cut short"() {
    for (const wrap of [io.wrapAsync, io.wrapTextAsync]) {
      const [stream, found] = [wrap(await fetch(`${origin}/cut`)), []];
      same([(await failure(() => collect(stream, found))) instanceof Error, found], [true, ["abc\n"]]);
      await stream.close();
    }
  },
  async "an abort loses nothing"() {
    const pipe = new TransformStream();
    const [reader, writer] = [io.wrapAsync(pipe.readable), io.wrapAsync(pipe.writable, "w")];
    const controller = new AbortController();
    const waiting = failure(() => reader.readline({ signal: controller.signal }));
    await writer.write("half");
    await writer.flush();
    controller.abort("why");
    same(await waiting, "why");
    same((await Promise.all([reader.read(), writer.write(" and half"), writer.close()]))[0], "half and half");
  },
  async "adapters and copyAsync"() {
    const [first, second] = [new io.BytesIO(), new io.BytesIO()];
    await io
      .toReadableStream(new io.BytesIO(io.encode("data")))
      .pipeTo(io.toWritableStream(first, { closeInner: false }));
    same([first.seek(0), await io.copyAsync(first, second), io.decode(second.getvalue())], [0, 4, "data"]);
  },
});
