import { BytesIO, IncompleteReadError, IncrementalNewlineDecoder, LimitError, lookupCodec, StringIO } from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, collect, failure, file, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", ({ open, wrap, copy, AwkwardIO, ...stack }) => {
  describe.each([1, 2, 100])("reading %i at a time", (readSize) => {
    const reader = (content, options) =>
      wrap(new AwkwardIO(bytes(content), { readSize, seekable: false }), "rb", options);

    test("readexactly and readuntil consume nothing at an early end", async () => {
      const stream = reader("ab\r\n\r\ncde");
      expect(textOf(await stream.readuntil(bytes("\r\n\r\n")))).toBe("ab\r\n\r\n");
      for (const call of [() => stream.readexactly(4), () => stream.readuntil(bytes("x"))]) {
        const error = await failure(call);
        expect(error).toBeInstanceOf(IncompleteReadError);
        expect(error.partial).toEqual(bytes("cde"));
      }
      expect(textOf(await stream.readexactly(3))).toBe("cde");
    });

    test("readuntil obeys maxLineLength", async () => {
      const stream = reader("abcdef;", { maxLineLength: 4 });
      expect(await failure(() => stream.readuntil(bytes(";")))).toBeInstanceOf(LimitError);
      expect(textOf(await stream.read())).toBe("abcdef;");
    });

    test("peek and unread", async () => {
      const stream = reader("abc");
      expect((await stream.peek())[0]).toBe(97);
      await stream.read(2);
      await stream.unread(bytes("x\ny"));
      expect((await stream.readlines()).map(textOf)).toEqual(["x\n", "yc"]);
    });
  });

  test("results belong to the caller", () =>
    using(open(file("one\ntwo\nthree\nfour\n"), "rb"), async (stream) => {
      const kept = await stream.readline();
      for (const result of [await stream.peek(), await stream.readline(), await stream.read(2)]) result.fill(0);
      await stream.seek(4);
      expect([kept, ...(await collect(stream.lines()))].map(textOf)).toEqual(["one\n", "two", "three", "four"]);
    }));

  test("any view of bytes can be written and filled, and changed afterwards", async () => {
    const path = file();
    await using(open(path, "w+b"), async (stream) => {
      const memory = Uint8Array.of(1, 2, 3, 4, 5, 6);
      const writes = [new DataView(memory.buffer, 1, 2), new Uint16Array(memory.buffer, 4), memory.buffer].map((data) =>
        stream.write(data),
      );
      memory.fill(9);
      expect(await Promise.all(writes)).toEqual([2, 2, 6]);
      await stream.seek(0);
      expect(await stream.readinto(new Uint16Array(memory.buffer, 2, 1))).toBe(2);
      expect([...memory]).toEqual([9, 9, 2, 3, 9, 9]);
    });
    expect([...bytesOf(path)]).toEqual([2, 3, 5, 6, 1, 2, 3, 4, 5, 6]);
  });

  test("a write that would block tells how much it took", async () => {
    const raw = new AwkwardIO(null, { writeSize: 2, blockOn: [2, 3] });
    const stream = new stack.BufferedWriter(raw, { bufferSize: 3 });
    expect(await failure(() => stream.write(bytes("0123456789")))).toMatchObject({
      name: "BlockingIOError",
      charactersWritten: 5,
    });
    expect((await failure(() => stream.flush())).name).toBe("BlockingIOError");
    await stream.write(bytes("56789"));
    await stream.close();
    expect(textOf(raw.getvalue())).toBe("0123456789");
  });

  test("a call from inside a call is refused", async () => {
    const stream = new stack.BufferedWriter({ write: () => stream.write(bytes("x")) }, { bufferSize: 1 });
    expect((await failure(() => stream.write(bytes("abc")))).name).toBe("RuntimeError");
  });

  test("copy moves the rest and counts it", async () => {
    const content = Buffer.alloc(3e6, "0123456789é");
    const target = new AwkwardIO(null, { writeSize: 100000 });
    await using(open(file(content), "rb"), async (source) => {
      await source.read(5);
      expect(await copy(source, target)).toBe(3e6 - 5);
    });
    expect(content.subarray(5).equals(target.getvalue())).toBe(true);
    const text = new StringIO();
    expect([await copy(wrap(bytes("😀\r\né")), text), text.getvalue()]).toEqual([3, "😀\né"]);
    expect(await failure(() => copy(new StringIO("a"), new BytesIO()))).toBeInstanceOf(TypeError);
  });

  test("what copy could not write goes back to the source", async () => {
    const source = wrap(new AwkwardIO(bytes("abcdef"), { seekable: false }), "rb");
    const target = new AwkwardIO(null, { writeSize: 2, failOn: 2 });
    await failure(() => copy(source, target));
    await copy(source, target);
    expect(textOf(target.getvalue())).toBe("abcdef");
  });

  test("wrap takes bytes, chunks and plain objects", async () => {
    const chunks = () => [bytes("a\r"), new Uint8Array(0), bytes("\nb").buffer];
    const inner = new BytesIO(bytes("a\r\nb"));
    const whole = [bytes("a\r\nb"), Buffer.from("a\r\nb"), new DataView(bytes("a\r\nb").buffer)];
    for (const source of [...whole, chunks(), chunks().values(), { read: (size) => inner.read(size) }]) {
      expect(await wrap(source).readlines()).toEqual(["a\n", "b"]);
    }
  });

  test("an iterable that throws never looks like a clean end", async () => {
    const stream = wrap(
      (function* () {
        yield bytes("a\nb");
        throw new Error("broken");
      })(),
    );
    expect(await stream.readline()).toBe("a\n");
    for (let tries = 0; tries < 2; tries++) expect((await failure(() => stream.readline())).message).toBe("broken");
  });

  describe("subclasses", () => {
    class Letters extends stack.RawIOBase {
      rest = [..."ab\ncd\nef"];
      readable() {
        return true;
      }
      readinto(target) {
        if (this.rest.length === 0) return 0;
        target[0] = this.rest.shift().charCodeAt(0);
        return 1;
      }
    }

    test("readable and readinto give every way to read", async () => {
      const raw = new Letters();
      expect([await raw.read(5), await raw.readline(), await raw.readall()].map(textOf)).toEqual([
        "a",
        "b\n",
        "cd\nef",
      ]);
      expect((await collect(new Letters())).map(textOf)).toEqual(["ab\n", "cd\n", "ef"]);
      expect(await new stack.TextIOWrapper(new stack.BufferedReader(new Letters())).readlines()).toEqual([
        "ab\n",
        "cd\n",
        "ef",
      ]);
      expect(await new stack.TextIOWrapper(new Letters()).read()).toBe("ab\ncd\nef");
    });

    test.each(["RawIOBase", "BufferedIOBase"])("a %s with writable and write works under text", async (name) => {
      const kept = [];
      class Keeper extends stack[name] {
        writable() {
          return true;
        }
        write(data) {
          return kept.push(data) && data.length;
        }
      }
      const raw = new Keeper();
      await using(wrap(raw, "w", { buffering: 4 }), (stream) => stream.writelines(["abc", "def", "ghi"]));
      expect([textOf(Buffer.concat(kept)), raw.closed]).toEqual(["abcdefghi", true]);
    });

    test("a BufferedIOBase with read gives the rest", async () => {
      const source = new BytesIO(bytes("ab;cd\nef"));
      class Reader extends stack.BufferedIOBase {
        readable() {
          return true;
        }
        read(size) {
          return source.read(size);
        }
      }
      const stream = new Reader();
      expect([await stream.readuntil(bytes(";")), await stream.readexactly(1)].map(textOf)).toEqual(["ab;", "c"]);
      expect(await new stack.TextIOWrapper(stream).readlines()).toEqual(["d\n", "ef"]);
    });

    test("a TextIOBase with read gives lines", async () => {
      const source = new StringIO("a\n😀");
      class Reader extends stack.TextIOBase {
        readable() {
          return true;
        }
        read(size) {
          return source.read(size);
        }
      }
      expect(await collect(new Reader().lines())).toEqual(["a", "😀"]);
    });

    test("an override of a stock layer is not bypassed", async () => {
      class Upper extends stack.BufferedWriter {
        write(data) {
          return super.write(bytes(textOf(data).toUpperCase()));
        }
      }
      const raw = new AwkwardIO();
      await using(new stack.TextIOWrapper(new Upper(raw)), (stream) => stream.writelines(["a", "b"]));
      expect(textOf(raw.getvalue())).toBe("AB");
    });
  });
});

test("getbuffer is live, and getvalue is a copy", () => {
  const stream = new BytesIO(bytes("ab\ncd\n"));
  const [view, value] = [stream.getbuffer(), stream.getvalue()];
  stream.readline();
  view[3] = 88;
  expect([stream.readline(), value].map(textOf)).toEqual(["Xd\n", "ab\ncd\n"]);
});

test("IncrementalNewlineDecoder keeps a CRLF whole, also through its state", () => {
  const make = () => new IncrementalNewlineDecoder(lookupCodec("utf-8").incrementaldecoder(), true);
  const [first, second] = [make(), make()];
  expect(first.decode(bytes("a\r"))).toBe("a");
  second.setstate(first.getstate());
  expect([second.decode(bytes("\nb\r"), true), second.newlines]).toEqual(["\nb\n", ["\r", "\r\n"]]);
  second.reset();
  expect(second.newlines).toBe(null);
});
