import fc from "fast-check";
import { encode, LimitError, StringIO, UnicodeDecodeError, UnsupportedOperation, ValueError } from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, collect, failure, file, latin1, runs, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const ALPHABETS = {
  "utf-8": "aé😀",
  "utf-8-sig": "aé😀",
  "utf-16": "a\u0a0a\u0d00😀",
  "utf-16-be": "a\u0a0d\u0100😀",
  "utf-32": "a\u0a00😀",
  cp1252: "aé€",
  cp932: "aソ東",
  gb18030: "a東😀",
};

/** The lines of the ranges between `cuts`, which are shares of `size`. */
async function linesByRanges(stream, size, cuts, options) {
  const offsets = [0, ...cuts.map((cut) => Math.round(cut * size)).sort((a, b) => a - b), size];
  const lines = [];
  for (let at = 1; at < offsets.length; at++) {
    const part = await collect(stream.lines({ ...options, start: offsets[at - 1], end: offsets[at] }));
    lines.push(...(options.reverse ? part.reverse() : part));
  }
  return lines;
}

const cuts = fc.array(
  fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100),
  { maxLength: 12 },
);
const lineOptions = (...delimiters) =>
  fc.record({
    keepEnds: fc.boolean(),
    reverse: fc.boolean(),
    delimiter: fc.constantFrom(undefined, undefined, ...delimiters),
  });
const textFrom = (letters) =>
  fc
    .array(fc.tuple(fc.constantFrom(...letters), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 2, 3, 40, 1500)), {
      maxLength: 25,
    })
    .map((parts) => parts.map(([letter, count]) => letter.repeat(count)).join(""));

describe.each(stacks)("$name", ({ open, lines, wrap, openGzip, AwkwardIO }) => {
  test.each(Object.keys(ALPHABETS))("however %s is cut, the ranges have its lines once each", async (encoding) => {
    const text = textFrom([...ALPHABETS[encoding], "\n", "\r", "\r\n", ",", "\0"]);
    const newline = fc.constantFrom(null, "", "\n", "\r", "\r\n");
    const property = fc.asyncProperty(
      text,
      newline,
      lineOptions(",", ",,", "\n\n", ",\n,"),
      cuts,
      async (text, newline, options, cuts) => {
        const data = encode(text, encoding);
        const stream = wrap(new AwkwardIO(data), { encoding, newline });
        const found = await linesByRanges(stream, data.length, cuts, options);
        expect(found).toEqual(await collect(stream.lines({ ...options, reverse: false })));
      },
    );
    await fc.assert(property, runs(25));
  });

  test.each(["utf-8", "cp932", "gb18030", "utf-16-le", null])("the same for damaged bytes, as %s", async (encoding) => {
    const data = textFrom(["a", "\n", "\n\0", "\x81", "\xe3\x81", "\0\xd8", ","]).map(latin1);
    const property = fc.asyncProperty(data, lineOptions(",,"), cuts, async (data, options, cuts) => {
      const stream = encoding ? wrap(data, { encoding, errors: "replace" }) : wrap(data, "rb");
      const found = await linesByRanges(stream, data.length, cuts, options);
      expect(found.map(String)).toEqual((await collect(stream.lines({ ...options, reverse: false }))).map(String));
    });
    await fc.assert(property, runs(15));
  });

  test("a line belongs to the range that has its first byte", async () => {
    const path = file("ab\r\ncd\r\nef");
    const of = (start, end) => collect(lines(path, { start, end }));
    expect([
      await of(0, 1),
      await of(1, 4),
      await of(3, 5),
      await of(4, 8),
      await of(5),
      await of(undefined, 5),
      await of(99),
    ]).toEqual([["ab"], [], ["cd"], ["cd"], ["ef"], ["ab", "cd"], []]);
  });

  test("a large file comes whole, and its position stays", async () => {
    const all = Array.from({ length: 60_000 }, (_, index) => (index === 999 ? "x".repeat(700_000) : `é${index}`));
    const content = bytes(all.join("\r\n"));
    await using(open(file(content)), async (stream) => {
      await stream.readline();
      expect((await linesByRanges(stream, content.length, [0.1, 0.2, 0.7], {})).join() === all.join()).toBe(true);
      expect(await stream.readline()).toBe("é1\n");
    });
  });

  test.each([
    ["short lines", "line\n", 2000],
    ["one long line", "xxxxx", 0],
  ])("a range of %s reads little beyond itself", async (_, unit, lineCount) => {
    let readCount = 0;
    class Counting extends AwkwardIO {
      readinto(target) {
        readCount += target.length;
        return super.readinto(target);
      }
    }
    const stream = wrap(new Counting(bytes(unit.repeat(400_000))));
    expect((await collect(stream.lines({ start: 1_000_000, end: 1_010_000 }))).length).toBe(lineCount);
    expect(readCount).toBeLessThan(15_000);
  });

  test("a fault comes after the lines before it, and only in its own range", async () => {
    const stream = wrap(latin1("a\nb\n\xff\nc\n"));
    const seen = [];
    const error = await failure(() => collect(stream.lines({ end: 6 }), seen));
    expect([seen, error instanceof UnicodeDecodeError, error.offset]).toEqual([["a", "b"], true, 4]);
    expect(await collect(stream.lines({ start: 5 }))).toEqual(["c"]);
    const limited = wrap(bytes("a\nlong line\n"), "rb", { maxLineLength: 4 });
    expect((await collect(limited.lines({ end: 2 }))).map(textOf)).toEqual(["a"]);
    expect(await failure(() => collect(limited.lines({ start: 2 })))).toBeInstanceOf(LimitError);
  });

  test("what cannot be cut is refused", async () => {
    const path = file();
    await using(openGzip(path, "w"), (stream) => stream.write("a\n"));
    const streams = [
      await openGzip(path),
      await openGzip(path, "rb"),
      wrap([bytes("a")]),
      wrap(bytes("a"), { encoding: "utf-7" }),
      new StringIO("a"),
    ];
    for (const stream of streams) {
      expect(await failure(() => collect(stream.lines({ start: 0 })))).toBeInstanceOf(UnsupportedOperation);
      await stream.close();
    }
    for (const range of [{ start: -1 }, { start: 2, end: 1 }]) expect(() => lines(path, range)).toThrow(ValueError);
    expect(() => lines(path, { end: "1" })).toThrow(TypeError);
  });
});
