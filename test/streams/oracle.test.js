// The same random calls, here and on CPython. They keep clear of its bugs: model.test.js covers that ground.
import { rmSync } from "node:fs";
import fc from "fast-check";
import { BytesIO, encode, StringIO } from "layerio";
import { beforeAll, describe, expect, test } from "vitest";
import { bytesOf, file, runs } from "../support/helpers.js";
import { python } from "../support/oracle.js";
import { stacks } from "../support/stacks.js";

// Both stacks get the same random calls, so CPython is asked once.
const answers = new Map();
let ask;

function cpython(...question) {
  const key = JSON.stringify(question);
  if (!answers.has(key)) answers.set(key, ask(...question));
  return answers.get(key);
}

beforeAll(async () => {
  ask = await python(`
import io, os

def perform(stream, calls):
    results, saved = [], []
    for name, *values in calls:
        values = [bytes(value) if isinstance(value, list) else value for value in values]
        try:
            if name == "save": result = saved.append(stream.tell())
            elif name == "restore": result = saved and stream.seek(saved[values[0] % len(saved)]) and None or None
            elif name == "end": result = stream.seek(0, 2) and None or None
            elif name == "next": result = stream.readline() or None
            elif name == "readinto":
                target = bytearray(values[0])
                result = bytes(target[:stream.readinto(target)])
            else: result = getattr(stream, name)(*values)
        except Exception as error:
            kinds = (io.UnsupportedOperation, UnicodeDecodeError, UnicodeEncodeError, OSError, ValueError, TypeError)
            return results + [{"error": next(kind for kind in kinds if isinstance(error, kind)).__name__}]
        plain = lambda value: list(value) if isinstance(value, bytes) else value
        results.append([plain(item) for item in result] if isinstance(result, list) else plain(result))
    return results

def on_file(content, mode, options, calls):
    with open("/tmp/subject", "wb") as stream: stream.write(bytes(content))
    if "x" in mode: os.remove("/tmp/subject")
    with open("/tmp/subject", mode, **options) as stream: results = perform(stream, calls)
    with open("/tmp/subject", "rb") as stream: return [results, list(stream.read())]

def on_bytes(content, calls): return perform(io.BytesIO(bytes(content)), calls)
def on_string(content, newline, calls): return perform(io.StringIO(content, newline), calls)
def newlines(content, newline):
    stream = io.TextIOWrapper(io.BytesIO(content.encode()), "utf-8", newline=newline)
    return [stream.read(), stream.newlines]
`);
});

const plain = (value) =>
  value instanceof Uint8Array ? [...value] : Array.isArray(value) ? value.map(plain) : (value ?? null);

async function perform(stream, calls) {
  const results = [];
  const saved = [];
  const special = {
    save: async () => void saved.push(await stream.tell()),
    restore: async (index) => void (saved.length > 0 && (await stream.seek(saved[index % saved.length]))),
    end: async () => void (await stream.seek(0, 2)),
    next: async () => (await stream.lines({ keepEnds: true }).next()).value,
    async readinto(size) {
      const target = new Uint8Array(size);
      return target.subarray(0, await stream.readinto(target));
    },
  };
  for (const [name, ...given] of calls) {
    const values = given.map((value) => (Array.isArray(value) ? Uint8Array.from(value) : value));
    try {
      results.push(plain(await (special[name] ? special[name](...values) : stream[name](...values))));
    } catch (error) {
      return [...results, { error: error.name }];
    }
  }
  return results;
}

const call = (name, ...values) => fc.tuple(fc.constant(name), ...values);
const calls = (...kinds) => fc.array(fc.oneof(...kinds), { maxLength: 25, size: "max" });
const size = fc.integer({ min: -1, max: 12 });
const count = fc.nat(20);
const byteList = fc.array(fc.constantFrom(10, 13, 0, 97, 98, 255), { maxLength: 30, size: "max" });
const newline = fc.constantFrom(null, "", "\n", "\r", "\r\n");
const textFrom = (alphabet, maxLength) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: "max" });
const reads = [call("read", size), call("readline", size), call("readline"), call("next"), call("readlines")];
const byteReads = [...reads, call("readinto", count)];
const moves = [call("tell"), call("seek", count), call("seek", fc.constant(0), fc.constantFrom(1, 2))];

const ALPHABETS = {
  "utf-8": "ab\r\né中😀",
  "utf-8-sig": "ab\r\né😀",
  "utf-16": "ab\r\né中😀\u0a0d",
  "utf-16-be": "ab\r\né😀\u0d0a",
  "utf-32": "ab\r\n😀",
  "latin-1": "ab\r\né\x85",
  ascii: "ab\r\n",
  cp037: "ab\r\né",
  cp932: "ab\r\n表ｱ",
  gb18030: "ab\r\n中😀",
};

describe.each(stacks)("$name", (stack) => {
  async function agree(content, mode, options, sequence) {
    const path = file(content);
    if (mode.includes("x")) rmSync(path);
    const stream = await stack.open(path, mode, options);
    const results = await perform(stream, sequence);
    await stream.close();
    const theirOptions = options.buffering === 1 && mode.includes("b") ? {} : options;
    expect([results, [...bytesOf(path)]]).toEqual(cpython("on_file", [...content], mode, theirOptions, sequence));
  }

  test("binary files", () => {
    // CPython 3.14 truncates behind its own read-ahead, so there a truncation follows a flush.
    const steps = fc.oneof(
      ...[...byteReads, ...moves, call("write", byteList), call("flush")].map((one) => one.map((step) => [step])),
      count.map((length) => [["flush"], ["truncate", length]]),
    );
    const mode = fc.constantFrom("rb", "wb", "xb", "r+b", "r+b", "r+b", "w+b");
    const property = fc.asyncProperty(
      byteList,
      mode,
      fc.nat(9),
      fc.array(steps, { maxLength: 25, size: "max" }),
      (content, mode, buffering, sequence) => agree(Uint8Array.from(content), mode, { buffering }, sequence.flat()),
    );
    return fc.assert(property, runs(400));
  });

  test.each(Object.entries(ALPHABETS))("reading %s", (encoding, alphabet) => {
    const sequence = calls(...reads, call("save"), call("restore", count), call("readlines", fc.constant(-1)));
    const property = fc.asyncProperty(
      textFrom(alphabet, 40),
      newline,
      fc.integer({ min: 1, max: 9 }),
      sequence,
      (text, newline, buffering, sequence) =>
        agree(encode(text, encoding), "r", { encoding, newline, buffering }, sequence),
    );
    return fc.assert(property, runs(60));
  });

  test.each(Object.entries(ALPHABETS))("writing %s", (encoding, alphabet) => {
    const errors = fc.constantFrom("replace", "ignore", "backslashreplace");
    const sequence = calls(call("write", textFrom(`${alphabet}€`, 8)), call("flush"));
    const property = fc.asyncProperty(
      fc.constantFrom("w", "a", "x"),
      newline,
      errors,
      fc.integer({ min: 1, max: 9 }),
      sequence,
      (mode, newline, errors, buffering, sequence) =>
        agree(encode("old", encoding), mode, { encoding, errors, newline, buffering }, sequence),
    );
    return fc.assert(property, runs(30));
  });

  test("damaged text", () => {
    const damage = fc.array(
      fc.constantFrom(10, 13, 0, 97, 0x80, 0xc3, 0xe4, 0xed, 0xa0, 0xf0, 0x9f, 0xd8, 0xdc, 0xff),
      { maxLength: 24, size: "max" },
    );
    const encoding = fc.constantFrom("utf-8", "utf-16-le", "utf-32-be", "ascii");
    const errors = fc.constantFrom("replace", "ignore", "backslashreplace");
    const sequence = calls(...reads, call("save"), call("restore", count));
    const property = fc.asyncProperty(
      damage,
      encoding,
      errors,
      newline,
      sequence,
      (content, encoding, errors, newline, sequence) =>
        agree(
          Uint8Array.from(content),
          "r",
          { encoding, errors, newline, buffering: 2 },
          errors === "backslashreplace" ? sequence.filter(([name]) => name !== "save") : sequence,
        ),
    );
    return fc.assert(property, runs(300));
  });

  test("the line ends met", () => {
    const property = fc.asyncProperty(textFrom("a\r\n", 8), newline, async (text, newline) => {
      const stream = stack.wrap(new stack.AwkwardIO(encode(text), { readSize: 1 }), { newline });
      expect([await stream.read(), stream.newlines]).toEqual(cpython("newlines", text, newline));
    });
    return fc.assert(property, runs(200));
  });
});

test("BytesIO", () => {
  const relative = call("seek", fc.integer({ min: -20, max: 20 }), fc.nat(2));
  const sequence = calls(
    ...byteReads,
    ...moves,
    relative,
    call("write", byteList),
    call("truncate", count),
    call("truncate"),
    call("getvalue"),
  );
  const property = fc.asyncProperty(byteList, sequence, async (content, sequence) => {
    expect(await perform(new BytesIO(Uint8Array.from(content)), sequence)).toEqual(
      cpython("on_bytes", content, sequence),
    );
  });
  return fc.assert(property, runs(500));
});

test("StringIO", () => {
  // CPython splits a CRLF that comes in two writes, so no write here ends in CR.
  const text = textFrom("ab\r\né😀", 12).map((text) => text.replace(/\r$/, "\r."));
  const sequence = calls(
    ...reads,
    ...moves,
    call("write", text),
    call("truncate", count),
    call("truncate"),
    call("getvalue"),
  );
  const property = fc.asyncProperty(text, newline, sequence, async (content, newline, sequence) => {
    expect(await perform(new StringIO(content, { newline }), sequence)).toEqual(
      cpython("on_string", content, newline, sequence),
    );
  });
  return fc.assert(property, runs(1000));
});
