// The core cases, for every runtime. `origin` is that of harness/server.mjs.
import "layerio/cjk";
import { RecordIOWrapper } from "layerio/struct";
import { AwkwardIO, checkRawStream } from "layerio/testing";
import * as io from "layerio/web";
import { collect, failure, same } from "./checks.mjs";

export const IS_WEBKIT = /AppleWebKit(?!.*Chrome)/.test(globalThis.navigator?.userAgent);

const NUMBERS = Array.from({ length: 50_000 }, (_, index) => `é${index}`);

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
  "long UTF-8 has the faults that it has in short pieces"() {
    const edges = [
      0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xf0, 0xf4, 0xf5,
    ];
    const tails = [[], [0x41], [0x80], [0xbf, 0x41], [0x80, 0xbf], [0x80, 0x80, 0x80], [0xc2, 0x80]];
    const sequences = edges.flatMap((first) => edges.flatMap((next) => tails.map((tail) => [first, next, ...tail])));
    const decode = (...parts) => io.decode(Uint8Array.from(parts.flat()), "utf-8", "backslashreplace");
    for (const [index, sequence] of sequences.entries()) {
      const filler = "x".repeat(512 + (index % 17));
      const [bytes, text] = [[...io.encode(filler)], decode(sequence)];
      same([decode(bytes, sequence), decode(sequence, bytes)], [filler + text, text + filler]);
    }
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
    // WebKitGTK gives a clean end for a chunked body that is cut, so nothing above it can know.
    for (const path of IS_WEBKIT ? ["/cut?length"] : ["/cut?length", "/cut"]) {
      for (const wrap of [io.wrapAsync, io.wrapTextAsync]) {
        const [stream, found] = [wrap(await fetch(origin + path)), []];
        same(await stream.readline(), "abc\n");
        await fetch(`${origin}/cut-now`);
        same([path, (await failure(() => collect(stream, found))) instanceof Error, found], [path, true, []]);
        await stream.close();
      }
    }
  },
  async "a fetch body in its declared charset"() {
    same(await io.wrapAsync(await fetch(`${origin}/shift-jis`)).read(), "東①\n");
  },
  async "openUrl fetches ranges"() {
    const stream = await io.openUrl(`${origin}/numbers`);
    same([stream.seekable(), await stream.readline()], [true, "é0\n"]);
    const position = await stream.tell();
    same((await stream.lines({ reverse: true }).next()).value, "é49999");
    const parts = [await collect(stream.lines({ end: 200_001 })), await collect(stream.lines({ start: 200_001 }))];
    same(parts.flat(), NUMBERS);
    same([await stream.seek(position), await stream.readline()], [position, "é1\n"]);
    await stream.close();
    const { name, status } = await failure(() => io.openUrl(`${origin}/missing`));
    same([name, status], ["FileNotFoundError", 404]);
  },
  async "openUrl fetches the rest of a cut body"() {
    const stream = await io.openUrl(`${origin}/numbers?cut`);
    same(await stream.readline(), "é0\n");
    await fetch(`${origin}/cut-now`);
    same(await collect(stream.lines()), NUMBERS.slice(1));
    await stream.close();
  },
  async "ranges, chunks and sections"() {
    const bytes = io.encode("aé\r\n😀\r\n\r\nz", "utf-16");
    for (const [wrap, section] of [
      [io.wrap, io.section],
      [io.wrapAsync, io.sectionAsync],
    ]) {
      const stream = wrap(bytes, { encoding: "utf-16" });
      for (let cut = 0; cut <= bytes.length; cut++)
        same(await collect(stream.lines({ start: cut }), await collect(stream.lines({ end: cut }))), [
          "aé",
          "😀",
          "",
          "z",
        ]);
      same(await collect(stream.chunks(4)), ["aé\n😀", "\n\nz"]);
      const source = wrap(io.encode("abcdef"), "rb");
      const part = section(source, 4);
      same([io.decode(await part.read(2)), await part.close(), io.decode(await source.read())], ["ab", null, "ef"]);
    }
  },
  "the web's encodings"() {
    const bytes = Uint8Array.of(0x81, 0x60, 0x81, 0x22, 0xff);
    same(io.decode(bytes, "web:shift_jis", "replace"), '\uff5e\ufffd"\ufffd');
    same(io.decode(bytes, "web:latin1"), '\x81`\x81"ÿ');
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
  async "bytes in resizable memory"() {
    const resizable = (bytes) => {
      const memory = new ArrayBuffer(bytes.length, { maxByteLength: bytes.length + 8 });
      new Uint8Array(memory).set(bytes);
      return memory;
    };
    for (const text of ["aé", "a".repeat(5000), "aé".repeat(5000)]) {
      for (const encoding of ["utf-8", "utf-16-le", "latin-1"]) {
        const memory = resizable(io.encode(text, encoding));
        for (const source of [memory, new Uint8Array(memory), new DataView(memory)]) {
          same(io.decode(source, encoding), text);
          same(io.lookupCodec(encoding).incrementaldecoder().decode(source, true), text);
          for (const wrap of [io.wrap, io.wrapAsync]) {
            same(await wrap(source, { encoding }).read(), text);
            same(await wrap([source], { encoding }).read(), text);
          }
        }
      }
    }
    const content = io.encode("aé".repeat(50000));
    for (const source of [new Blob([content]), new Blob([content]).stream()]) {
      const target = new Uint8Array(resizable(new Uint8Array(content.length)));
      same(
        [await io.wrapAsync(source, "rb").readinto(target), io.decode(target)],
        [content.length, io.decode(content)],
      );
    }
    const pipe = new TransformStream();
    const [writer, received] = [io.wrapAsync(pipe.writable, "wb"), new Response(pipe.readable).text()];
    await writer.write(resizable(content));
    await writer.close();
    same(await received, io.decode(content));
    const file = io.toReadableStream(io.wrap(resizable(content), "rb"));
    same(await new Response(file).text(), io.decode(content));
  },
  async "the body of a Request"() {
    for (const wrap of [io.wrapAsync, io.wrapTextAsync]) {
      const request = (init) => new Request("http://127.0.0.1/", init);
      same(await collect(wrap(request({ method: "POST", body: "é\nb" }))), ["é\n", "b"]);
      same(await wrap(request()).read(), "");
    }
  },
  async "a lone surrogate before any character"() {
    for (const encoding of ["utf-8", "utf-16", "utf-32", "gb18030"]) {
      for (const text of ["\ud83d\uff01", "\ud83d\ue000", "\ud83da", "\ude00\uff01", `${"é".repeat(99)}\ud83d\uff01`]) {
        const calls = [() => io.encode(text, encoding), () => io.wrap(new io.BytesIO(), "w", { encoding }).write(text)];
        for (const call of calls) same([text, (await failure(call)).name], [text, "UnicodeEncodeError"]);
      }
    }
    same(io.decode(io.encode("\ud83d\uff01", "utf-8", "replace")), "?\uff01");
    const text = new io.StringIO("\ud83d\uff01😀a");
    same([text.read(1), text.read(2), text.tell()], ["\ud83d", "\uff01😀", 3]);
  },
  async "adapters and copyAsync"() {
    const [first, second] = [new io.BytesIO(), new io.BytesIO()];
    await io
      .toReadableStream(new io.BytesIO(io.encode("data")))
      .pipeTo(io.toWritableStream(first, { closeInner: false }));
    same([first.seek(0), await io.copyAsync(first, second), io.decode(second.getvalue())], [0, 4, "data"]);
  },
});
