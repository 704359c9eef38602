import { renameSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { encode, OSError, UnsupportedOperation } from "layerio";
import * as async from "layerio/async";
import { describe, expect, test } from "vitest";
import { bytes, chunksOf, collect, failure, file, hex, runs, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { drain, formats, hasZstd, noise, numberedLines } from "./formats.js";

const LINES = numberedLines(20000);
const TEXT = `${LINES.join("\n")}\n`;
const SMALL = `${LINES.slice(0, 8).join("\n")}\n`;
/** It takes several steps. A frame longer than what is kept of a pipe is among the system tests. */
const LONG = noise(1024 + 32768 + 1000);

function named(ending, content) {
  const path = file(content);
  renameSync(path, path + ending);
  return path + ending;
}

describe.each(stacks)("$name", ({ open, lines, wrap, AwkwardIO }) => {
  describe.each(formats)("$compression", ({ compression, ending, pack, packUnfinished, unpackUnfinished }) => {
    const over = (content, options, mode = "rb") => wrap(new AwkwardIO(content, options), mode, { compression });
    const CODE = compression.toUpperCase();

    test("is read when named, and by auto", async () => {
      const path = named(compression === "brotli" ? ending : ".txt", pack(TEXT));
      for (const asked of [compression, "auto"])
        expect((await collect(lines(path, { compression: asked }))).join()).toBe(LINES.join());
    });

    test.each([1, 2, 7, 1000])("frames in a row, read %i at a time", async (readSize) => {
      const content = Buffer.concat([pack("a\nb"), pack(""), pack("c\n"), pack(SMALL)]);
      for (const seekable of [true, false])
        expect(await over(content, { readSize, seekable }, "r").read()).toBe(`a\nbc\n${SMALL}`);
    });

    test("a cut anywhere gives the good data, then an error", async () => {
      const [first, second] = [pack("first\n"), pack(SMALL)];
      for (let length = 1; length < second.length; length++) {
        const cut = second.subarray(0, length);
        const { data, error } = await drain(over(Buffer.concat([first, cut]), { seekable: length % 2 === 0 }));
        expect([textOf(data), error?.code]).toEqual([`first\n${unpackUnfinished(cut)}`, `ERR_${CODE}_TRUNCATED`]);
      }
    });

    test.each([true, false])("damage comes after all the data of a long frame (seekable: %s)", async (seekable) => {
      const stream = over(Buffer.concat([packUnfinished(LONG), Buffer.alloc(99, 255)]), { seekable });
      const { data, error } = await drain(stream);
      expect([data.length, data.equals(LONG), error.code]).toEqual([LONG.length, true, `ERR_BAD_${CODE}`]);
      expect(await failure(() => stream.read(1))).toBe(error);
    });

    test("what damaged input gives does not depend on how it arrives", () => {
      const whole = Buffer.concat([pack(SMALL), pack(SMALL)]);
      const change = fc.tuple(fc.oneof(fc.nat(14), fc.nat(whole.length - 1)), fc.nat(255));
      const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
        const content = Buffer.from(whole);
        for (const [index, byte] of changes) content[index] = byte;
        const outcomes = [];
        for (const options of [{ readSize: 1 }, { seekable: true }, { seekable: false }]) {
          const { data, error } = await drain(over(content, options));
          if (error) expect(error).toBeInstanceOf(OSError);
          outcomes.push([data.toString("latin1"), error?.code]);
        }
        expect(outcomes.slice(1)).toEqual([outcomes[0], outcomes[0]]);
      });
      return fc.assert(property, runs(15));
    });

    test("random bytes after the start of a header end in data or in our error", () => {
      const property = fc.asyncProperty(fc.nat(10), fc.uint8Array({ maxLength: 60 }), async (kept, rest) => {
        const { error } = await drain(over(Buffer.concat([pack("").subarray(0, kept), rest])));
        if (error) expect(error.code).toMatch(new RegExp(`^ERR_(BAD_${CODE}|${CODE}_TRUNCATED)$`));
      });
      return fc.assert(property, runs(50));
    });

    test.each([
      ["r", "first\nlast", ["first", "last"]],
      ["r", "last", ["last"]],
      ["r", "first\r", ["first"]],
      ["rb", "first\nlast", ["first", "last"]],
      ["rb", "first\n", ["first"]],
    ])("white space after whole data comes after every line (%s, %j)", async (mode, text, expected) => {
      const content = Buffer.concat([pack(text), bytes("\r\n  \r\n")]);
      for (const readSize of [1, 1000]) {
        const found = [];
        const error = await failure(() => collect(over(content, { readSize }, mode).lines(), found));
        expect([found.map(textOf), error.message]).toEqual([expected, expect.stringContaining("other bytes follow")]);
      }
      expect((await failure(() => over(content, {}, mode).read())).message).toContain("other bytes follow");
    });

    test("seeks, reads backwards, and refuses a range", async () => {
      const stream = over(pack(TEXT));
      for (const position of [300000, 5, 150000]) {
        await stream.seek(position);
        expect(await stream.read(9)).toEqual(bytes(TEXT).subarray(position, position + 9));
      }
      const path = file(pack("a\nb\n"));
      expect(await collect(lines(path, { compression, reverse: true }))).toEqual(["b", "a"]);
      const error = await failure(() => collect(lines(path, { compression, start: 1 })));
      expect(error).toBeInstanceOf(UnsupportedOperation);
    });

    test("a great expansion comes a little at a time", async () => {
      const stream = over(pack(Buffer.alloc(4e6)));
      let [total, largest] = [0, 0];
      for (let piece = await stream.read1(); piece.length > 0; piece = await stream.read1()) {
        total += piece.length;
        largest = Math.max(largest, piece.length);
      }
      expect([total, largest <= 2 ** 20]).toEqual([4e6, true]);
    });

    test("what follows the frame is handed back", async () => {
      const raw = new AwkwardIO(Buffer.concat([pack("data"), bytes("REST")]));
      await using(wrap(raw, "rb", { compression, closeInner: false }), (stream) => stream.readexactly(4));
      expect(textOf(await raw.read())).toBe("REST");
    });
  });

  describe("auto", () => {
    const auto = { compression: "auto" };
    const piped = (content, mode = "r") => wrap(chunksOf(bytes(content), 1), mode, auto);

    test.each(formats.filter(({ compression }) => compression !== "brotli"))(
      "finds $compression on a pipe, also when it is cut",
      async ({ pack, ending }) => {
        expect(await piped(pack(SMALL)).read()).toBe(SMALL);
        for (const source of [
          piped(pack(SMALL).subarray(0, 2)),
          await open(named(ending, pack("").subarray(0, 1)), auto),
        ])
          expect((await using(source, (stream) => failure(() => stream.read()))).code).toMatch(/TRUNCATED/);
      },
    );

    test.each(["", "P", "(", "\x1f", "PK", "BZh9 is text", "P*M", "plain\n"])("passes %j through", async (text) => {
      expect(await piped(text).read()).toBe(text);
      expect(await using(open(named(".txt", text), auto), (stream) => stream.read())).toBe(text);
    });

    test("goes by content and not by the name", async () => {
      expect(await collect(lines(named(".gz", "plain"), auto))).toEqual(["plain"]);
    });

    test.each([true, false])("hands back the plain data that it read ahead (seekable: %s)", async (seekable) => {
      const source = wrap(new AwkwardIO(bytes("a\nrest"), { seekable }), "rb");
      await using(wrap(source, { ...auto, closeInner: false }), (stream) => stream.readline());
      expect(textOf(await source.read())).toBe("rest");
    });

    test("asks a pipe for no more than it needs", async () => {
      function* chunks() {
        yield bytes("a\n");
        throw new Error("asked too soon");
      }
      expect(await wrap(chunks(), auto).readline()).toBe("a\n");
    });

    test("plain data keeps its positions, its mark and its ranges", async () => {
      const content = encode(TEXT, "utf-16");
      for (const opening of [open(file(content), auto), wrap(new AwkwardIO(content), auto)]) {
        await using(opening, async (stream) => {
          expect(await collect(stream.lines({ start: 3, end: 40 }))).toEqual(LINES.slice(1, 2));
          expect(await stream.readline()).toBe(`${LINES[0]}\n`);
          const position = await stream.tell();
          expect(await stream.seek(0, 2)).toBe(content.length);
          await stream.seek(position);
          expect(await stream.read()).toBe(TEXT.slice(LINES[0].length + 1));
        });
      }
    });

    test.each([
      ["bzip2", "425a6839 314159265359 0102", "bzip2 -dc"],
      ["xz", "fd377a585a00 0004", "xz -dc"],
      ["zip", "504b0304 1400", "unzip -p"],
    ])("refuses %s with a remedy", async (name, digits, remedy) => {
      const path = file(hex(digits));
      for (const call of [
        () => open(path, auto),
        () => piped(hex(digits)).read(),
        () => open(path, { compression: name }),
      ]) {
        const error = await failure(call);
        expect([error.name, error.message]).toEqual(["UnsupportedOperation", expect.stringContaining(remedy)]);
      }
      expect((await failure(() => collect(lines(path, { compression: "gzip" })))).message).toContain(remedy);
    });

    test.skipIf(!hasZstd)("passes over zstd's skippable frames", async () => {
      const skippable = hex("502a4d18 03000000 010203");
      expect(await piped(Buffer.concat([skippable, formats[1].pack("a"), skippable])).read()).toBe("a");
    });

    test.skipIf(hasZstd)("names the version of Node that has zstd", async () => {
      const error = await failure(() => open(file(hex("28b52ffd 2000 010000")), auto));
      expect(error.message).toContain("Node 22.15");
    });

    test.skipIf(!hasZstd)("is the remedy for the wrong format", async () => {
      const path = file(gzipSync("a"));
      const error = await failure(() => collect(lines(path, { compression: "zstd" })));
      expect(error.message).toContain('it is gzip. Pass { compression: "auto" }');
      expect(await collect(lines(path, auto))).toEqual(["a"]);
    });
  });
});

describe.each(formats)("asynchronous $compression", ({ compression, pack }) => {
  test("aborted reads lose nothing", async () => {
    const stream = async.wrap([pack(TEXT)], "rb", { compression });
    const pieces = [];
    let aborts = 0;
    for (let piece; piece?.length !== 0; ) {
      const controller = new AbortController();
      const reading = stream.read(100000, { signal: controller.signal });
      // Microtasks alone cannot finish a step in the thread pool.
      for (let turn = 0; turn < 200; turn++) await null;
      controller.abort();
      piece = await reading.catch(() => {
        aborts++;
        return stream.read1();
      });
      pieces.push(piece);
    }
    expect([textOf(Buffer.concat(pieces)) === TEXT, aborts > 0]).toEqual([true, true]);
  });

  test("can be closed while it reads ahead", async () => {
    const stream = async.wrap(pack(TEXT), { compression });
    expect(await stream.readline()).toBe(`${LINES[0]}\n`);
    await stream.read(100000);
    await stream.close();
    expect(stream.closed).toBe(true);
  });
});
