// Random calls against a plain model, where CPython is wrong or has no such call.
// The innermost loops use `node:assert`, since `expect` would take longer than the calls that it checks.
import { deepStrictEqual, strictEqual } from "node:assert";
import fc from "fast-check";
import { decode, encode, registerErrorHandler } from "layerio";
import { describe, expect, test } from "vitest";
import { bytesOf, collect, file, runs, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const textFrom = (alphabet, maxLength, minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...alphabet), minLength, maxLength, size: "max" });
const newline = fc.constantFrom(null, "", "\n", "\r", "\r\n");
const chunkSize = fc.integer({ min: 1, max: 9 });

/** The lines of `text`, each as its body and its end. */
function split(text, newline, delimiter) {
  const translated = newline === null ? text.replace(/\r\n?/g, "\n") : text;
  const parts = translated.split(
    delimiter ? new RegExp(`(${delimiter})`) : newline ? new RegExp(`(${newline})`) : /(\r\n|\r|\n)/,
  );
  const lines = parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1] ?? ""]]));
  return lines.filter(([body, end]) => body + end !== "");
}

describe.each(stacks)("$name", (stack) => {
  test.each(["r+", "a+", "w+", "r+b", "a+b"])("a file opened %s is a byte array and a position", (mode) => {
    const step = fc.tuple(
      fc.constantFrom("read", "readline", "write", "write", "seek", "truncate", "tell", "flush", "end"),
      fc.nat(12),
      textFrom("xy\n", 6, 1),
    );
    const property = fc.asyncProperty(
      textFrom("ab\n", 30),
      fc.integer({ min: 2, max: 9 }),
      fc.array(step, { maxLength: 25, size: "max" }),
      async (initial, buffering, steps) => {
        const path = file(initial);
        const binary = mode.includes("b");
        const stream = await stack.open(path, mode, binary ? { buffering } : { buffering, encoding: "utf-8" });
        let content = mode[0] === "w" ? "" : initial;
        let position = mode[0] === "a" ? content.length : 0;
        for (const [name, number, text] of steps) {
          if (name === "read" || name === "readline") {
            const rest = content.slice(position);
            const wanted = name === "read" ? rest.slice(0, number) : rest.slice(0, rest.indexOf("\n") + 1 || undefined);
            expect(textOf(await stream[name](name === "read" ? number : undefined))).toBe(wanted);
            position += wanted.length;
          } else if (name === "write") {
            await stream.write(binary ? encode(text) : text);
            if (mode[0] === "a") position = content.length;
            content = content.slice(0, position).padEnd(position, "\0") + text + content.slice(position + text.length);
            position += text.length;
          } else if (name === "seek" || name === "end") {
            position = name === "seek" ? number : content.length;
            expect(await (name === "seek" ? stream.seek(number) : stream.seek(0, 2))).toBe(position);
          } else if (name === "truncate") {
            expect(await stream.truncate()).toBe(position);
            content = content.slice(0, position).padEnd(position, "\0");
          } else if (name === "tell") expect(await stream.tell()).toBe(position);
          else await stream.flush();
        }
        await stream.close();
        expect(textOf(bytesOf(path))).toBe(content);
      },
    );
    return fc.assert(property, runs(150));
  });

  test("lines, forwards and backwards, do not depend on chunks", () => {
    const options = fc.record({
      keepEnds: fc.boolean(),
      delimiter: fc.constantFrom(undefined, undefined, ",", "aa", "\n\n", ",\n", "é"),
    });
    const encoding = fc.constantFrom("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1", "cp037");
    const property = fc.asyncProperty(
      textFrom("aaé,\r\n\n", 40),
      encoding,
      newline,
      options,
      chunkSize,
      async (text, encoding, newline, options, readSize) => {
        const wanted = split(text, newline, options.delimiter).map(([body, end]) =>
          options.keepEnds ? body + end : body,
        );
        const stream = stack.wrap(new stack.AwkwardIO(encode(text, encoding), { readSize }), { encoding, newline });
        expect(await collect(stream.lines({ ...options, reverse: true }))).toEqual(wanted.toReversed());
        expect(await collect(stream.lines(options))).toEqual(wanted);
      },
    );
    return fc.assert(property, runs(600));
  });

  test("binary lines, forwards and backwards, do not depend on chunks", () => {
    const options = fc.record({ keepEnds: fc.boolean(), delimiter: fc.constantFrom(undefined, "\0", "aa", "\r\n") });
    const property = fc.asyncProperty(
      textFrom("aa\0\r\n", 40),
      options,
      chunkSize,
      chunkSize,
      async (text, options, readSize, bufferSize) => {
        const wanted = split(text, "\n", options.delimiter).map(([body, end]) =>
          options.keepEnds ? body + end : body,
        );
        const stream = new stack.BufferedReader(new stack.AwkwardIO(encode(text), { readSize }), { bufferSize });
        expect((await collect(stream.lines({ ...options, reverse: true }))).map(textOf)).toEqual(wanted.toReversed());
        expect((await collect(stream.lines(options))).map(textOf)).toEqual(wanted);
      },
    );
    return fc.assert(property, runs(300));
  });

  test.each([null, "", "\n", "\r", "\r\n"])("a large file backwards, with newline %j", async (newline) => {
    const text = fc
      .sample(textFrom(["line ", "é", "😀", "\r", "\n", "\r\n", "x".repeat(300)], 60), { seed: 2, numRuns: 600 })
      .join("");
    await using(stack.open(file(text), { newline }), async (stream) => {
      const wanted = split(text, newline).map(([body]) => body);
      expect(await collect(stream.lines())).toEqual(wanted);
      expect(await collect(stream.lines({ reverse: true }))).toEqual(wanted.reverse());
    });
  });

  const damaged = (maxLength) =>
    fc
      .array(fc.constantFrom(0x61, 0x37, 0x0a, 0x0a, 0x81, 0x8f, 0xa9, 0xc3, 0xe2, 0xed, 0xf0, 0x9f, 0xff), {
        maxLength,
        size: "max",
      })
      .map((values) => Uint8Array.from(values));

  test.each(["utf-8", "gb18030", "euc_jp", "shift_jis"])("damaged %s is the same backwards", (encoding) => {
    const property = fc.asyncProperty(damaged(24), fc.boolean(), async (start, keepEnds) => {
      const stream = stack.wrap(Uint8Array.of(...start, ...encode("end\n")), { encoding, errors: "replace" });
      const backwards = await collect(stream.lines({ keepEnds, reverse: true }));
      expect(backwards.reverse()).toEqual(await collect(stream.lines({ keepEnds })));
    });
    return fc.assert(property, runs(100));
  });

  test.each(["replace", "ignore", "surrogateescape"])(
    "positions under %s are those of one fault at a time",
    (errors) => {
      // A registered handler is called for each fault, where the built-in one mends whole stretches.
      const spellings = {
        replace: () => "\ufffd",
        ignore: () => "",
        surrogateescape: ({ bytes }) => String.fromCharCode(...Array.from(bytes, (byte) => 0xdc00 + byte)),
      };
      registerErrorHandler("stepwise", spellings[errors]);
      const property = fc.asyncProperty(damaged(60), fc.integer({ min: 1, max: 70 }), async (content, readSize) => {
        const [mended, stepwise] = [errors, "stepwise"].map((name) =>
          stack.wrap(new stack.AwkwardIO(content, { readSize }), { encoding: "utf-8", errors: name }),
        );
        for (let character = "first"; character !== ""; ) {
          character = await stepwise.read(1);
          deepStrictEqual([await mended.read(1), await mended.tell()], [character, await stepwise.tell()]);
        }
      });
      return fc.assert(property, runs(100));
    },
  );

  const SAMPLES = {
    "utf-8": "aé中😀",
    "utf-8-sig": "a\ufeff😀",
    "utf-16": "a\ufeff😀",
    "utf-32": "a😀",
    "utf-7": "a+-é中😀",
    cp1252: "a€",
    shift_jis: "aあ表",
    shift_jis_2004: ["a", "か", "か\u309a"],
    euc_kr: "a가똠",
    big5hkscs: ["a", "Ê", "Ê\u0304"],
    gb18030: "a中😀",
    hz: "a~中",
    iso2022_jp: "aあ¥",
    iso2022_jp_2: "aあé가",
    iso2022_jp_2004: ["a", "か", "か\u309a"],
    iso2022_kr: "a가",
  };

  test.each(Object.entries(SAMPLES))(
    "in %s, every position leads a new stream to the same rest",
    (encoding, alphabet) => {
      const property = fc.asyncProperty(
        textFrom([...alphabet, "\r", "\n"], 12),
        newline,
        chunkSize,
        async (text, newline, readSize) => {
          const content = encode(text, encoding);
          const openAgain = (size) =>
            stack.wrap(new stack.AwkwardIO(content, { readSize: size }), { encoding, newline });
          const [stream, unchunked] = [openAgain(readSize), openAgain(1000)];
          const whole = decode(content, encoding);
          for (const rest = [...(newline === null ? whole.replace(/\r\n?/g, "\n") : whole)]; ; rest.shift()) {
            const position = await stream.tell();
            const resumed = openAgain(readSize);
            await resumed.seek(JSON.parse(JSON.stringify(position)));
            deepStrictEqual([await unchunked.tell(), await resumed.tell()], [position, position]);
            strictEqual(await resumed.read(), rest.join(""));
            deepStrictEqual([await stream.read(1), await unchunked.read(1)], [rest[0] ?? "", rest[0] ?? ""]);
            if (rest.length === 0) break;
          }
        },
      );
      return fc.assert(property, runs(25));
    },
  );

  test.each(Object.entries(SAMPLES))("in %s, text survives flushes, seeks and appends", (encoding, alphabet) => {
    const step = fc.tuple(
      textFrom([...alphabet, "\n"], 4),
      fc.constantFrom("nothing", "flush", "seek", "reopen", "reconfigure", "readBack"),
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 6 }), async (steps) => {
      const path = file();
      let stream = await stack.open(path, "w+", { encoding });
      let written = "";
      for (const [text, then] of steps) {
        await stream.write(text);
        written += text;
        if (then === "flush" || then === "reconfigure") await stream[then]();
        if (then === "seek") await stream.seek(0, 2);
        if (then === "readBack") expect([await stream.seek(0), await stream.read()]).toEqual([0, written]);
        if (then === "reopen") stream = (await stream.close()) ?? (await stack.open(path, "a+", { encoding }));
      }
      await stream.close();
      expect(decode(bytesOf(path), encoding)).toBe(written);
    });
    return fc.assert(property, runs(25));
  });
});
