import { openSync, writeFileSync, writeSync } from "node:fs";
import { encode, LimitError, StringIO, UnsupportedOperation } from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, collect, contentOf, failure, file, hex, latin1, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", ({ open, wrap, lines, AwkwardIO, ...stack }) => {
  const trickled = (content, readSize, options) => wrap(new AwkwardIO(content, { readSize, seekable: false }), options);

  test.each([
    ["a\n\nb\n", ["a", "", "b"]],
    ["", []],
    ["a\nlast", ["a", "last"]],
    ["\ufeff", []],
  ])("the lines of %j", async (content, wanted) => {
    expect(await collect(lines(file(content)))).toEqual(wanted);
    expect((await collect(lines(file(content), { reverse: true }))).reverse()).toEqual(wanted);
  });

  test.each([
    ["", "utf-8", "utf-8"],
    ["efbbbf", "utf-8", "utf-8-sig"],
    ["fffe", "utf-16-le", "utf-16"],
    ["feff", "utf-16-be", "utf-16"],
    ["fffe0000", "utf-32-le", "utf-32"],
    ["0000feff", "utf-32-be", "utf-32"],
  ])("the mark %j picks %s at every chunk size", async (mark, codec, name) => {
    const content = Buffer.concat([hex(mark), encode("é\r\n😀\r\ufeffz", codec)]);
    for (let readSize = 1; readSize <= content.length; readSize++) {
      const stream = trickled(content, readSize);
      expect([await stream.readlines(), stream.encoding]).toEqual([["é\n", "😀\n", "\ufeffz"], name]);
    }
    expect(await using(open(file(content)), (stream) => stream.encoding)).toBe(name);
  });

  test("a named utf-8 keeps U+FEFF", async () => {
    expect(await collect(lines(file("\ufeffa"), { encoding: "utf-8" }))).toEqual(["\ufeffa"]);
  });

  test.each([
    ["a", "fffe 6100", "62", "62 c3a9"],
    ["a", "61", "fffe 6200", "fffe 6200 e900"],
    ["a+", "61", "fffe 6200", "fffe 6200 e900"],
    ["a", "", "fffe 6200", "fffe 6200 e900"],
  ])("%s follows the mark at the first write: %j replaced by %j", async (mode, old, replaced, wanted) => {
    const path = file(hex(old));
    await using(open(path, mode), (stream) => {
      writeFileSync(path, hex(replaced));
      return stream.write("é");
    });
    expect(bytesOf(path)).toEqual(hex(wanted));
  });

  test.each(["utf-16-le", "utf-16-be"])("%s without a mark is recognised", async (encoding) => {
    const error = await failure(() => collect(lines(file(encode("id,name\r\n1,Zoë\r\n", encoding)))));
    expect(error).toMatchObject({
      name: "UnicodeDecodeError",
      message: expect.stringContaining(`{ encoding: "${encoding}" }`),
    });
  });

  test("cp1252 with no encoding gives its good lines, then advice", async () => {
    const [path, found] = [file(latin1("one\ntwo\ncaf\xe9 \n")), []];
    const { message } = await failure(() => collect(lines(path), found));
    expect(found).toEqual(["one", "two"]);
    for (const part of [path, "offset 11", "e9", "encoding:"]) expect(message).toContain(part);
  });

  test.each([
    ["latin-1", "é外", 1],
    ["utf-8", "😀\n\ud800", 2],
  ])("a write that %s cannot encode writes nothing", async (encoding, text, start) => {
    const path = file();
    await using(open(path, "w", { encoding, newline: "\r\n" }), async (stream) => {
      await stream.write("a");
      expect(await failure(() => stream.write(text))).toMatchObject({
        name: "UnicodeEncodeError",
        start,
        end: start + 1,
      });
    });
    expect(contentOf(path)).toBe("a");
  });

  test("sizes count code points", () =>
    using(open(file(), "w+"), async (stream) => {
      expect([await stream.write("😀é😀"), await stream.writeline("😀")]).toEqual([3, 2]);
      await stream.seek(0);
      expect([await stream.read(1), await stream.readline(2)]).toEqual(["😀", "é😀"]);
    }));

  test("break leaves the stream at the next line", () =>
    using(open(file("a\nb\nc\n")), async (stream) => {
      for await (const _ of stream) break;
      expect(await stream.read()).toBe("b\nc\n");
    }));

  test("line buffering flushes at each line end", async () => {
    const path = file();
    await using(open(path, "w", { buffering: 1 }), async (stream) => {
      const seen = [];
      for (const text of ["a", "b\nc", "d", "\r"]) seen.push((await stream.write(text)) && contentOf(path));
      expect(seen).toEqual(["", "ab\nc", "ab\nc", "ab\ncd\r"]);
    });
  });

  test("reading goes on when a file has grown", async () => {
    const path = file();
    const fd = openSync(path, "w");
    await using(open(path), async (stream) => {
      expect(await stream.read()).toBe("");
      writeSync(fd, "\ufeffmore\n");
      expect(await stream.readline()).toBe("more\n");
    });
  });

  test.each(["r", "rb"])("a line past maxLineLength can be read in pieces (%s)", (mode) =>
    using(open(file("1234\n123456789\n"), mode, { maxLineLength: 5 }), async (stream) => {
      expect(textOf(await stream.readline())).toBe("1234\n");
      expect(await failure(() => stream.readline())).toBeInstanceOf(LimitError);
      expect(await failure(() => collect(stream))).toBeInstanceOf(LimitError);
      expect([await stream.readline(5), await stream.readline()].map(textOf)).toEqual(["12345", "6789\n"]);
    }),
  );

  test.each(["r", "rb"])("a 64 MiB line arrives in small pieces (%s)", async (mode) => {
    const piece = new Uint8Array(4096).fill(120);
    expect((await wrap(Array(16384).fill(piece), mode).readline()).length).toBe(2 ** 26);
  });

  test("detach refuses to drop bytes", async () => {
    const source = new AwkwardIO(bytes("a\nb\n"));
    const stream = new stack.TextIOWrapper({ readinto: (target) => source.readinto(target) });
    await stream.readline();
    expect(await failure(() => stream.detach())).toBeInstanceOf(UnsupportedOperation);
    expect(await stream.read()).toBe("b\n");
  });

  test.each([true, false])("closeInner: false hands read-ahead back (seekable: %s)", async (seekable) => {
    const buffer = wrap(new AwkwardIO(bytes("é\r\nBODY"), { seekable }), "rb");
    expect(await using(wrap(buffer, { closeInner: false }), (text) => text.readline())).toBe("é\n");
    expect(textOf(await buffer.read())).toBe("BODY");
  });

  test("reverse reads only as far back as it is asked", async () => {
    const raw = new AwkwardIO(bytes("line\n".repeat(1e6)));
    expect((await wrap(raw).lines({ reverse: true }).next()).value).toBe("line");
    expect(raw.calls).toBeLessThan(6);
  });

  test.each([
    ["a pipe", () => trickled(bytes("a\n"), 9)],
    ["a stateful encoding", () => wrap(new AwkwardIO(), { encoding: "iso2022_jp" })],
  ])("%s cannot be read backwards", async (_, make) => {
    expect(await failure(() => collect(make().lines({ reverse: true })))).toBeInstanceOf(UnsupportedOperation);
  });

  // Users store these. A row here may be added to, but never changed.
  test.each([
    ["iso2022_jp", "strict", "1b2442 2422 2424 1b2842", 1, "p1:5:5:0", "い"],
    ["iso2022_kr", "strict", "1b242943 0e 3021 3022 0f", 1, "p1:7:4288:0", "각"],
    ["iso2022_jp_2", "strict", "1b242843 3021 3022 1b2842", 1, "p1:6:12:0", "각"],
    ["hz", "strict", "7e7b 5650 4e44 7e7d", 1, "p1:4:1:0", "文"],
    ["utf-7", "strict", "2b 414f6b413651 2d", 1, "p1:0:0:1", "é"],
    ["shift_jis_2004", "strict", "61 82f5", 2, "p1:1:0:1", "\u309a"],
    ["utf-8", "backslashreplace", "61 ff 62", 3, "p1:1:0:2", "ffb"],
  ])("a stored position in %s with %s", async (encoding, errors, digits, count, position, rest) => {
    const path = file(hex(digits));
    expect(
      await using(open(path, { encoding, errors }), async (stream) => (await stream.read(count)) && stream.tell()),
    ).toBe(position);
    expect(
      await using(open(path, { encoding, errors }), async (stream) => (await stream.seek(position)) && stream.read()),
    ).toBe(rest);
  });

  test("surrogateescape carries any bytes through", async () => {
    const [content, copy] = [hex("61 ff 0d 0a c3 28 ed a0 80"), file()];
    const options = { errors: "surrogateescape", newline: "" };
    await using(open(file(content), options), (source) =>
      using(open(copy, "w", options), (target) => stack.copy(source, target)),
    );
    expect(bytesOf(copy)).toEqual(content);
  });
});

test("a StringIO reads backwards and on any delimiter", () => {
  const stream = new StringIO("a;😀;c");
  expect([...stream.lines({ delimiter: ";", reverse: true })]).toEqual(["c", "😀", "a"]);
  expect([...stream.lines({ delimiter: ";", keepEnds: true })]).toEqual(["a;", "😀;", "c"]);
});

test("a large StringIO can be overwritten anywhere", () => {
  const model = [..."a😀\n".repeat(5000)];
  const stream = new StringIO(model.join(""));
  for (let position = 0; position < 14000; position += 1021) {
    stream.seek(position);
    stream.write("é😀😀");
    model.splice(position, 3, "é", "😀", "😀");
    expect([stream.read(2), stream.tell()]).toEqual([model.slice(position + 3, position + 5).join(""), position + 5]);
  }
  expect(stream.getvalue()).toBe(model.join(""));
});
