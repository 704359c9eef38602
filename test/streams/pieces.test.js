// chunks, section, and the options of copy.
import { BlockingIOError, BytesIO, IncompleteReadError, StringIO, UnsupportedOperation, ValueError } from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, chunksOf, collect, failure, file, textOf, using } from "../support/helpers.js";
import { asyncStack, stacks, syncStack } from "../support/stacks.js";

const DIGITS = bytes("0123456789");

describe.each(stacks)("$name", ({ open, wrap, copy, section, AwkwardIO, RecordIOWrapper }) => {
  const SOURCES = {
    "a file": (data) => open(file(data), "rb"),
    "a raw file": (data) => open(file(data), "rb", { buffering: 0 }),
    "a pipe": (data) => wrap(chunksOf(data, data.length > 100 ? 7000 : 3), "rb"),
    "a trickling raw stream": (data) =>
      new AwkwardIO(data, { readSize: data.length > 100 ? 7000 : 1, seekable: false }),
  };

  describe.each(Object.entries(SOURCES))("%s", (_, make) => {
    test("gives chunks of a size, or of what has arrived", async () => {
      expect((await using(make(DIGITS), (stream) => collect(stream.chunks(4)))).map(textOf)).toEqual([
        "0123",
        "4567",
        "89",
      ]);
      expect((await using(make(DIGITS), (stream) => collect(stream.chunks()))).map(textOf).join("")).toBe("0123456789");
    });

    test("goes on after each section, however much of that was read", async () => {
      const data = Buffer.concat([DIGITS, Buffer.alloc(200_000), DIGITS]);
      await using(make(data), async (source) => {
        expect(textOf(await using(section(source, 3), (part) => part.read()))).toBe("012");
        expect(textOf(await using(section(source, 7), (part) => part.read(1)))).toBe("3");
        await section(source, 0).close();
        await section(source, 200_002).close();
        expect(await using(wrap(section(source, 4)), (text) => text.readlines())).toEqual(["2345"]);
        expect(textOf(await source.read())).toBe("6789");
      });
    });

    test("never passes a cut section for a whole one", async () => {
      await using(make(DIGITS), async (source) => {
        const part = section(source, 11);
        const error = await failure(() => part.read());
        expect([error instanceof IncompleteReadError, textOf(error.partial)]).toEqual([true, "0123456789"]);
        expect(await failure(() => collect(new RecordIOWrapper(part, "5s")))).toBeInstanceOf(IncompleteReadError);
      });
      await using(make(DIGITS), async (source) => {
        const part = section(source, 2 ** 40);
        expect([await failure(() => part.close()), part.closed]).toEqual([expect.any(IncompleteReadError), true]);
      });
    });

    test("is copied up to a limit, and each piece is shown", async () => {
      await using(make(DIGITS), async (source) => {
        const [target, seen] = [new BytesIO(), []];
        expect(await copy(source, target, { limit: 0 })).toBe(0);
        expect(await copy(source, target, { limit: 7, onChunk: (piece) => seen.push(piece) })).toBe(7);
        expect([target.getvalue(), Buffer.concat(seen), await source.read()].map(textOf)).toEqual([
          "0123456",
          "0123456",
          "789",
        ]);
      });
    });
  });

  test("a section of a seekable stream can seek", async () => {
    const source = wrap(bytes("head\na\nb\ntail"), "rb");
    await source.readline();
    await using(section(source, 4), async (part) => {
      expect((await collect(part.lines({ reverse: true }))).map(textOf)).toEqual(["b", "a"]);
      expect([await part.seek(9), (await part.read()).length, await part.seek(-2, 2), await part.tell()]).toEqual([
        9, 0, 2, 2,
      ]);
    });
    expect(textOf(await source.read())).toBe("tail");
  });

  test.each([1, 2, 100])("text comes in chunks, and is copied up to a limit, by characters (%i)", async (size) => {
    const make = () => wrap(chunksOf(bytes("a😀\r\nb😀c\r\nd"), size));
    expect(await collect(make().chunks(3))).toEqual(["a😀\n", "b😀c", "\nd"]);
    expect((await collect(make().chunks())).join("")).toBe("a😀\nb😀c\nd");
    for (let limit = 0; limit < 10; limit++) {
      const [source, target, seen] = [make(), new StringIO(), []];
      const count = await copy(source, target, { limit, onChunk: (piece) => seen.push(piece) });
      const all = [..."a😀\nb😀c\nd"];
      const [head, rest] = [all.slice(0, limit).join(""), all.slice(limit).join("")];
      expect([count, target.getvalue(), seen.join(""), await source.read()]).toEqual([
        Math.min(limit, 8),
        head,
        head,
        rest,
      ]);
    }
  });

  test("a copy that fails and is tried again shows each byte once", async () => {
    const [source, target, seen] = [wrap(DIGITS, "rb"), new AwkwardIO(null, { writeSize: 3, failOn: 2 }), []];
    const options = { onChunk: (piece) => seen.push(textOf(piece)) };
    await failure(() => copy(source, target, options));
    await copy(source, target, options);
    expect([seen.join(""), textOf(target.getvalue())]).toEqual(["0123456789", "0123456789"]);
  });

  test("a piece that is kept holds no memory but its own", async () => {
    const kept = [];
    await copy(wrap(chunksOf(DIGITS, 4), "rb"), new BytesIO(), { onChunk: (piece) => kept.push(piece) });
    expect(kept.map(textOf).join("")).toBe("0123456789");
    expect(kept.reduce((total, { buffer }) => total + buffer.byteLength, 0)).toBe(10);
  });

  test("readuntil takes a string as UTF-8", async () => {
    const stream = wrap(chunksOf(bytes("a\r\nbéc"), 1), "rb");
    expect([await stream.readuntil("\r\n"), await stream.readuntil("é")].map(textOf)).toEqual(["a\r\n", "bé"]);
  });

  test("bad arguments are refused", async () => {
    expect(() => wrap(DIGITS).chunks(0)).toThrow(ValueError);
    expect(() => wrap(new BytesIO(), "wb").chunks()).toThrow(UnsupportedOperation);
    expect(() => section(wrap(DIGITS), 1)).toThrow(TypeError);
    expect(() => section(new BytesIO(), -1)).toThrow(ValueError);
    for (const [options, type] of [
      [{ limit: -1 }, ValueError],
      [{ onChunk: 1 }, TypeError],
      [{ limt: 1 }, TypeError],
    ])
      expect(await failure(() => copy(new BytesIO(), new BytesIO(), options))).toBeInstanceOf(type);
  });
});

test("a section that cannot reach its end yet does not promise that closing it again helps", async () => {
  const source = new syncStack.AwkwardIO(DIGITS, { readSize: 2, blockOn: 2, seekable: false });
  const error = await failure(() => syncStack.section(source, 6).close());
  expect(error).not.toBeInstanceOf(BlockingIOError);
  expect(error.message).toMatch("skip those 4 bytes");
  expect(textOf(source.readall())).toBe("23456789");
});

test("an aborted chunk or section read consumes nothing", async () => {
  const { readable, writable } = new TransformStream();
  const [source, writer] = [asyncStack.wrap(readable, "rb"), writable.getWriter()];
  void writer.write(bytes("01"));
  expect((await failure(() => source.chunks(4, { signal: AbortSignal.timeout(10) }).next())).name).toBe("TimeoutError");
  const part = asyncStack.section(source, 4);
  expect((await failure(() => part.read({ signal: AbortSignal.timeout(10) }))).name).toBe("TimeoutError");
  void writer.write(bytes("2345"));
  expect([await part.read(), await source.read1()].map(textOf)).toEqual(["0123", "45"]);
});
