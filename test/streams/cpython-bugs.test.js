// Inputs on which CPython loses or garbles data. docs/python.md lists them for users.
import { appendFileSync } from "node:fs";
import { BlockingIOError, BytesIO, encode, OSError, StringIO, UnicodeDecodeError } from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, contentOf, failure, file, hex, latin1, textOf, using } from "../support/helpers.js";
import { bufferedStacks } from "../support/stacks.js";

describe.each(bufferedStacks)("$name", ({ open, wrap, AwkwardIO, ...stack }) => {
  test("a write after readline lands at the position", async () => {
    const path = file("aaa\nbbb\n");
    await using(open(path, "r+"), async (stream) => [await stream.readline(), await stream.write("X")]);
    expect(contentOf(path)).toBe("aaa\nXbb\n");
  });

  test("truncate after readline cuts at the position", async () => {
    const path = file("aaa\nbbb\n");
    const results = await using(open(path, "r+"), async (stream) => [
      await stream.readline(),
      await stream.truncate(),
      await stream.read(),
    ]);
    expect([...results, contentOf(path)]).toEqual(["aaa\n", 4, "", "aaa\n"]);
  });

  test.each([
    ["a\nbc\n", [2, 5]],
    ["a\rb\r", [2, 4]],
    ["\ufeffé\r\n中\r\nz", [7, 12, 13]],
  ])("tell inside a loop over %j gives byte offsets", async (content, offsets) => {
    const found = [];
    await using(open(file(content)), async (stream) => {
      for await (const _ of stream) found.push(await stream.tell());
    });
    expect(found).toEqual(offsets);
  });

  test.each([true, false])("detach hands read-ahead back (seekable: %s)", async (seekable) => {
    const text = wrap(new AwkwardIO(bytes("head\nBODY"), { seekable }));
    await text.readline();
    expect(textOf(await (await text.detach()).read())).toBe("BODY");
  });

  test("a write between two reads that split a character", async () => {
    const [input, output] = [new AwkwardIO(bytes("aéb"), { readSize: 2 }), new AwkwardIO()];
    const text = new stack.TextIOWrapper(new stack.BufferedRWPair(input, output));
    expect([await text.read(1), await text.write("x"), await text.read()]).toEqual(["a", 1, "éb"]);
    await text.close();
    expect(textOf(output.getvalue())).toBe("x");
  });

  test("the encoding can change after a read", () =>
    using(open(file(latin1("latin-1\n\xe9\n"))), async (stream) => {
      await stream.reconfigure({ encoding: (await stream.readline()).trim() });
      expect([await stream.readline(), stream.encoding]).toEqual(["é\n", "latin-1"]);
    }));

  test("tell after an appending write is the end", () =>
    using(open(file("12345"), "ab"), async (stream) => {
      await stream.seek(0);
      await stream.write(bytes("X"));
      expect(await stream.tell()).toBe(6);
    }));

  test("appends between reads add only what was written", async () => {
    const path = file("12345");
    await using(open(path, "a+b"), async (stream) => {
      await stream.seek(0);
      for (const [size, data] of [
        [1, "A"],
        [2, "B"],
      ]) {
        await stream.read(size);
        await stream.write(bytes(data));
      }
    });
    expect(contentOf(path)).toBe("12345AB");
  });

  test("good lines come before a decode error, which consumes nothing", () =>
    using(open(file(latin1("ok\nbad\xff\nafter\n"))), async (stream) => {
      expect(await stream.readline()).toBe("ok\n");
      expect(await failure(() => stream.readline())).toMatchObject({
        name: "UnicodeDecodeError",
        offset: 6,
        bytes: hex("ff"),
      });
      await stream.reconfigure({ errors: "replace" });
      expect(await stream.readlines()).toEqual(["bad\ufffd\n", "after\n"]);
    }));

  test.each(["utf-16", undefined])("appending as %s follows the file's byte order", async (encoding) => {
    const path = file(hex("feff 0061"));
    await using(open(path, "a", { encoding }), (stream) => stream.write("b"));
    expect(bytesOf(path)).toEqual(hex("feff 0061 0062"));
  });

  describe.each(["utf-16", "utf-8-sig"])("%s has exactly one mark", (encoding) => {
    test("with a write after a read", async () => {
      const path = file(encode("a", encoding));
      await using(open(path, "r+", { encoding }), async (stream) => [await stream.read(), await stream.write("b")]);
      expect(bytesOf(path)).toEqual(encode("ab", encoding));
    });

    test.each([true, false])("after a failed write (seekable: %s)", async (seekable) => {
      const raw = new AwkwardIO(null, { seekable });
      await using(wrap(raw, "w", { encoding }), async (stream) => {
        expect((await failure(() => stream.write("\ud800"))).name).toBe("UnicodeEncodeError");
        await stream.writelines(["a", "b"]);
      });
      expect(raw.getvalue()).toEqual(encode("ab", encoding));
    });
  });

  test("a cut mark is a decode error", () =>
    using(open(file(hex("efbb")), "r", { encoding: "utf-8-sig" }), async (stream) => {
      expect(await failure(() => stream.read())).toBeInstanceOf(UnicodeDecodeError);
    }));

  describe.each([
    ["iso2022_jp", "あ", "1b2442 2422 1b2842"],
    ["shift_jis_2004", "か", "82a9"],
  ])("%s finishes", (encoding, text, digits) => {
    test.each([["close"], ["detach"], ["seek", 0], ["reconfigure", { encoding: "utf-8" }]])(
      "on %s",
      async (method, ...values) => {
        const raw = new AwkwardIO();
        const stream = new stack.TextIOWrapper(raw, { encoding });
        await stream.write(text);
        await stream[method](...values);
        expect(raw.getvalue()).toEqual(hex(digits));
      },
    );
  });

  test.each([
    ["iso2022_jp", "1b2442 2422", "2424", "い"],
    ["utf-16", "feff 0061", "0062", "b"],
  ])("a position at the end of a growing %s file", async (encoding, head, tail, rest) => {
    const path = file(hex(head));
    const position = await using(
      open(path, "r", { encoding }),
      async (stream) => (await stream.read()) && stream.tell(),
    );
    appendFileSync(path, hex(tail));
    expect(
      await using(open(path, "r", { encoding }), async (stream) => (await stream.seek(position)) && stream.read()),
    ).toBe(rest);
  });

  test.each([1, 2, 4])("having no data at call %i is not the end", async (blockOn) => {
    const stream = wrap(new AwkwardIO(bytes("é\r\nx"), { readSize: 1, blockOn, seekable: false }));
    expect(await failure(() => stream.readline())).toBeInstanceOf(BlockingIOError);
    expect(await stream.readlines()).toEqual(["é\n", "x"]);
  });

  test("text straight over a raw stream that writes short", async () => {
    const raw = new AwkwardIO(null, { writeSize: 3 });
    await new stack.TextIOWrapper(raw).write("all of this");
    expect(textOf(raw.getvalue())).toBe("all of this");
  });

  test("one passing ENOSPC loses nothing that was accepted", async () => {
    const raw = new AwkwardIO(null, { failOn: 2, error: new OSError("full", { code: "ENOSPC" }) });
    const outcomes = await using(wrap(raw, "w", { buffering: 8 }), async (stream) => {
      const found = [];
      for (let index = 0; index < 9; index++)
        found.push(
          await (async () => stream.writeline(`#${index}`))().then(
            () => `#${index}\n`,
            () => "",
          ),
        );
      return found;
    });
    expect(outcomes.filter((outcome) => outcome === "")).toHaveLength(1);
    expect(textOf(raw.getvalue())).toBe(outcomes.join(""));
  });

  test.each(["r", "rb"])("a readline that failed can be tried again (%s)", async (mode) => {
    const stream = wrap(new AwkwardIO(bytes("abcdef\n"), { readSize: 3, failOn: 2 }), mode);
    expect((await failure(() => stream.readline())).code).toBe("EIO");
    expect(textOf(await stream.readline())).toBe("abcdef\n");
  });

  test.each([0, -1, 99, 1.5, "1", undefined])("a raw write that returns %j", async (result) => {
    const stream = wrap({ write: () => result }, "wb");
    await stream.write(bytes("x"));
    expect(await failure(() => stream.close())).toBeInstanceOf(OSError);
  });

  test.each([-1, 2 ** 30, 0.5, undefined])("a raw read that returns %j", async (result) => {
    expect(await failure(() => wrap({ readinto: () => result }, "rb").read(1))).toBeInstanceOf(OSError);
  });

  test("when flush and close both fail, the flush error carries the other", async () => {
    const stream = wrap(new AwkwardIO(null, { failOn: ({ method }) => method !== "flush" }), "w");
    await stream.write("x");
    expect(await failure(() => stream.close())).toMatchObject({ syscall: "write", suppressed: { syscall: "close" } });
    expect(stream.closed).toBe(true);
  });

  test.each([
    ["r", 2 ** 50],
    ["rb", 2 ** 50],
    ["r", -2],
    ["rb", -2],
  ])("in mode %s, read(%d) gives all there is", async (mode, size) => {
    expect(textOf(await using(open(file("abc"), mode), (stream) => stream.read(size)))).toBe("abc");
  });

  test.each([{ encoding: "nope" }, { errors: "nope" }, { newline: "x" }, { bufering: 1 }, { maxLineLength: 0 }])(
    "%j leaves the file untouched",
    async (options) => {
      const path = file("precious");
      await failure(() => open(path, "w", options));
      expect(contentOf(path)).toBe("precious");
    },
  );

  test("readlines with a hint is the same on every stream", async () => {
    const content = "aa\nbb\ncc\n";
    for (const opening of [
      new BytesIO(bytes(content)),
      new StringIO(content),
      open(file(content)),
      open(file(content), "rb"),
    ]) {
      expect(await using(opening, (stream) => stream.readlines(3))).toHaveLength(2);
    }
  });

  test("w+b is wb+", async () => {
    expect(await using(open(file(), "w+b"), (stream) => stream.mode)).toBe("wb+");
  });

  test("text and bytes arrive in call order", async () => {
    const path = file();
    await using(open(path, "w"), (stream) =>
      Promise.all([stream.write("text"), stream.buffer.write(bytes("|bytes")), stream.write("|more")]),
    );
    expect(contentOf(path)).toBe("text|bytes|more");
  });
});

test("a CRLF written to a StringIO in two pieces is one line end", () => {
  const stream = new StringIO("", { newline: null });
  stream.writelines(["a\r", "\nb"]);
  expect(stream.getvalue()).toBe("a\nb");
});
