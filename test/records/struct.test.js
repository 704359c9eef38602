import { execFileSync } from "node:child_process";
import { endianness } from "node:os";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { calcsize, iterUnpack, pack, packInto, Struct, StructError, unpack, unpackFrom } from "layerio/struct";
import { beforeAll, describe, expect, test } from "vitest";
import { python } from "../support/oracle.js";

// Values cross to Python as [kind, text], since JSON has no bigint, bytes, NaN or -0.
const ORACLE = `
import struct

def load(kind, text):
    if kind == "complex": return complex(*map(float, text))
    return {"int": int, "float": float, "bool": bool, "bytes": bytes.fromhex}[kind](text)

def dump(value):
    if isinstance(value, complex): return ["complex", [repr(value.real), repr(value.imag)]]
    if isinstance(value, bytes): return ["bytes", value.hex()]
    return [type(value).__name__, repr(value)]

def or_error(function):
    def call(*args):
        try: return function(*args)
        except (struct.error, OverflowError): return "error"
    return call

calcsize = or_error(struct.calcsize)

@or_error
def pack(format, values): return struct.pack(format, *(load(*value) for value in values)).hex()

@or_error
def unpack_from(format, data, offset): return [dump(v) for v in struct.unpack_from(format, bytes.fromhex(data), offset)]

@or_error
def pack_into(format, data, offset, values):
    target = bytearray.fromhex(data)
    struct.pack_into(format, target, offset, *(load(*value) for value in values))
    return target.hex()
`;

let oracle;
beforeAll(async () => {
  oracle = await python(ORACLE);
});

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const fromHex = (text) => new Uint8Array(Buffer.from(text, "hex"));
const ascii = (text) => new TextEncoder().encode(text);
const check = (property, numRuns = 1000) => fc.assert(property, { seed: 20_260, numRuns });

function orError(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof StructError) return "error";
    throw error;
  }
}

const floatToPython = (value) => (Object.is(value, -0) ? "-0.0" : String(value));
const floatFromPython = (text) => Number(text.replace("inf", "Infinity"));

function toPython({ code, value }) {
  if (value instanceof Uint8Array) return ["bytes", hex(value)];
  if (Array.isArray(value)) return ["complex", value.map(floatToPython)];
  if (typeof value === "boolean") return ["bool", value];
  return "efd".includes(code) ? ["float", floatToPython(value)] : ["int", String(value)];
}

function fromPython([kind, text], code) {
  if (kind === "bytes") return fromHex(text);
  if (kind === "complex") return text.map(floatFromPython);
  if (kind === "bool") return text === "True";
  if (kind === "float") return floatFromPython(text);
  return "qQ".includes(code) ? BigInt(text) : Number(text);
}

const INTEGER_BITS = { b: 8, h: 16, i: 32, l: 32, q: 64 };

function rangeOf(code) {
  const span = 2n ** BigInt(INTEGER_BITS[code.toLowerCase()]);
  return code in INTEGER_BITS ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
}

function valueFor(code) {
  const single = fc.oneof(fc.float(), fc.double({ min: -3e38, max: 3e38 }));
  if (code === "?") return fc.boolean();
  if (code === "c") return fc.uint8Array({ minLength: 1, maxLength: 1 });
  if (code === "s" || code === "p") return fc.oneof(fc.uint8Array(), fc.uint8Array({ maxLength: 320, size: "max" }));
  if (code === "e") return fc.oneof(fc.float({ min: -65504, max: 65504 }), fc.integer({ min: -66000, max: 66000 }));
  if (code === "f") return single;
  if (code === "d") return fc.double();
  if (code === "F") return fc.tuple(single, single);
  if (code === "D") return fc.tuple(fc.double(), fc.double());
  const [min, max] = rangeOf(code);
  return fc
    .tuple(fc.bigInt({ min, max }), fc.boolean())
    .map(([value, asNumber]) => (asNumber && Number.isSafeInteger(Number(value)) ? Number(value) : value));
}

function itemFor(code) {
  const isSized = "sp".includes(code);
  const counts = fc.constantFrom("", "", "", "0", "1", "2", "03", ...(isSized ? ["9", "70", "256", "300"] : []));
  return fc.tuple(counts, fc.constantFrom("", "", " ", "\t\n")).chain(([count, space]) => {
    const length = code === "x" ? 0 : isSized ? 1 : Number(count || 1);
    const fields = length === 0 ? [] : Array(length).fill(valueFor(code).map((value) => ({ code, value })));
    return fc.record({ text: fc.constant(space + count + code), fields: fc.tuple(...fields) });
  });
}

/** A format with values for it. The oracle is 32-bit, so native `l L n N P` are checked apart. */
const records = fc.constantFrom("", "@", "=", "<", ">", "!").chain((order) => {
  const codes = [..."xcbB?hHiIqQefdspFD", ...("@".includes(order) ? "" : "lL")];
  return fc.array(fc.constantFrom(...codes).chain(itemFor)).map((items) => {
    const fields = items.flatMap((item) => item.fields);
    return { format: order + items.map((item) => item.text).join(""), fields, values: fields.map((f) => f.value) };
  });
});

/** A record, with arbitrary bytes of about its size and an offset that may or may not fit. */
const placements = records.chain((record) => {
  const size = calcsize(record.format);
  return fc.record({
    record: fc.constant(record),
    bytes: fc.uint8Array({ minLength: size + 2, maxLength: size + 2 }),
    offset: fc.constantFrom(0, 1, 2, 3, -1, -size, -size - 1, -size - 2, -size - 3),
  });
});

describe("agreement with CPython", () => {
  test("on which strings are formats, and their sizes", () => {
    const unit = fc.constantFrom(..."xcbB?hHiIqQefdspFD0123 \t\v\x1c\xa0<>=!@z-٣");
    check(
      fc.property(fc.string({ unit, maxLength: 6 }), (format) => {
        // Python refuses what is not ASCII with another class of error.
        const expected = /[\x80-\uffff]/.test(format) ? "error" : oracle("calcsize", format);
        expect(orError(() => calcsize(format))).toBe(expected);
      }),
      4000,
    );
  });

  test("on pack", () => {
    check(
      fc.property(records, ({ format, fields, values }) => {
        expect(orError(() => hex(pack(format, ...values)))).toBe(oracle("pack", format, fields.map(toPython)));
      }),
    );
  });

  test("on unpackFrom, for any bytes and offsets", () => {
    check(
      fc.property(placements, ({ record: { format, fields }, bytes, offset }) => {
        const answer = oracle("unpack_from", format, hex(bytes), offset);
        const expected = answer === "error" ? answer : answer.map((value, i) => fromPython(value, fields[i].code));
        expect(orError(() => unpackFrom(format, bytes, offset))).toStrictEqual(expected);
      }),
    );
  });

  test("on packInto, which also clears padding and changes nothing when it fails", () => {
    check(
      fc.property(placements, ({ record: { format, fields, values }, bytes, offset }) => {
        const target = bytes.slice();
        const failure = orError(() => packInto(format, target, offset, ...values));
        expect(failure ?? hex(target)).toBe(oracle("pack_into", format, hex(bytes), offset, fields.map(toPython)));
        if (failure) expect(target).toEqual(bytes);
      }),
      500,
    );
  });

  test.each([..."bBhHiIlLqQ"])("on the range of %s", (code) => {
    const [min, max] = rangeOf(code);
    for (const big of [min - 1n, min, max, max + 1n]) {
      const expected = oracle("pack", `>${code}`, [["int", String(big)]]);
      for (const value of Number.isSafeInteger(Number(big)) ? [big, Number(big)] : [big]) {
        expect(orError(() => hex(pack(`>${code}`, value)))).toBe(expected);
      }
    }
  });

  test.each([
    ["e", 65520],
    ["f", 2 ** 128 - 2 ** 103],
  ])("on where %s overflows", (code, limit) => {
    for (const value of [limit, -limit, limit * (1 - 2 ** -53), 1e300, Infinity, -Infinity, NaN]) {
      const expected = oracle("pack", `>${code}`, [toPython({ code, value })]);
      expect(orError(() => hex(pack(`>${code}`, value)))).toBe(expected);
    }
  });

  test("on the value of every half float", () => {
    const bytes = new Uint8Array(Uint16Array.from({ length: 65536 }, (_, bits) => bits).buffer);
    const expected = oracle("unpack_from", "=65536e", hex(bytes), 0).map((value) => fromPython(value, "e"));
    expect(unpack("=65536e", bytes)).toEqual(expected);
  });

  test("on rounding at every half float, and at and beside every midpoint", () => {
    const finite = unpack(
      "=31744e",
      Uint16Array.from({ length: 0x7c00 }, (_, bits) => bits),
    );
    const magnitudes = finite.flatMap((value, index) => {
      const middle = (value + (finite[index + 1] ?? value)) / 2;
      return [value, middle * (1 - 2 ** -52), middle, middle * (1 + 2 ** -52)];
    });
    for (const values of [magnitudes, magnitudes.map((value) => -value)]) {
      const fields = values.map((value) => toPython({ code: "e", value }));
      const expected = oracle("pack", `>${values.length}e`, fields).match(/..../g);
      expect(values.filter((value, index) => hex(pack(">e", value)) !== expected[index])).toEqual([]);
    }
  });
});

describe("native formats follow LP64", () => {
  const order = endianness() === "LE" ? "<" : ">";

  test.each(Object.entries({ l: "q", n: "q", L: "Q", N: "Q", P: "Q" }))("%s is an aligned %s", (code, twin) => {
    const value = twin === "q" ? -(2n ** 63n) : 2n ** 64n - 2n;
    const bytes = pack(`${order}b7x${twin}b`, 1, value, 2);
    expect(pack(`b${code}b`, 1, value, 2)).toEqual(bytes);
    expect(unpack(`@b${code}b`, bytes)).toEqual([1, value, 2]);
  });

  test("of the unsigned codes, only P takes a negative value", () => {
    expect(unpack("P", pack("P", -1))).toEqual([2n ** 64n - 1n]);
    expect(() => pack("N", -1)).toThrow(StructError);
    expect(() => pack("L", -1)).toThrow(StructError);
  });
});

describe("bytes", () => {
  test("any view or buffer goes in, from any realm", () => {
    const memory = fromHex("ff0102ff");
    const shared = new SharedArrayBuffer(2);
    new Uint8Array(shared).set([1, 2]);
    const sources = [
      memory.subarray(1, 3),
      new DataView(memory.buffer, 1, 2),
      new Uint16Array(memory.buffer.slice(1, 3)),
      memory.buffer.slice(1, 3),
      shared,
      runInNewContext("Uint8Array.of(1, 2)"),
    ];
    for (const source of sources) {
      expect(unpack(">H", source)).toEqual([0x102]);
      expect([...iterUnpack("B", source)]).toEqual([[1], [2]]);
      expect(hex(pack("3s", source))).toBe("010200");
    }
  });

  test.each([2, 100, 1000])("results of %i bytes are plain arrays with memory of their own", (size) => {
    const source = Buffer.alloc(size + 1, 7).subarray(1);
    const results = [
      unpack(`${size}s`, source)[0],
      [...iterUnpack(`${size}s`, source)][0][0],
      pack(`${size}s`, source),
    ];
    source.fill(0);
    pack(`${size}s`, source);
    for (const result of results) {
      expect(result).toStrictEqual(new Uint8Array(size).fill(7));
      expect(result.buffer.byteLength).toBe(size);
    }
  });

  test("packInto takes values that are views of its target", () => {
    const target = ascii("abcd");
    packInto("2s2s", target, 0, target.subarray(2), target.subarray(0, 2));
    expect(target).toEqual(ascii("cdab"));
  });
});

test("every number of fields is read in order, as tuples and as objects", () => {
  const bytes = Uint8Array.from({ length: 36 }, (_, index) => index);
  for (let count = 1; count <= 12; count++) {
    const expected = [0, 1, 2].map((index) => [...bytes.subarray(index * count, (index + 1) * count)]);
    const iterator = iterUnpack(`${count}B`, bytes.subarray(0, 3 * count));
    expect([...iterator]).toEqual(expected);
    expect(iterator.next()).toEqual({ done: true, value: undefined });
    expect(unpackFrom(`${count}B`, bytes)).toEqual(expected[0]);
    const names = expected[0].map((value) => `field${value}`);
    const entries = names.map((name, index) => [name, index]);
    expect(Object.entries(new Struct(`${count}B`, names).unpackFrom(bytes))).toEqual(entries);
  }
});

describe("Struct", () => {
  const entry = new Struct(">H x 2s 2b", ["id", "tag", "low", "high"]);
  const record = { id: 258, tag: ascii("ok"), low: -1, high: 1 };
  const bytes = fromHex("0102006f6bff01");

  test("without names, records are tuples", () => {
    const pair = new Struct(">Hb");
    expect({ ...pair }).toEqual({ format: ">Hb", size: 3, names: null });
    expect(pair.unpack(pair.pack(1, -2))).toEqual([1, -2]);
    expect(() => pair.pack({ 0: 1, 1: -2 })).toThrow("needs 2 values, not 1");
  });

  test("with names, records are objects", () => {
    expect(entry.unpack(bytes)).toStrictEqual(record);
    expect(entry.unpackFrom(Uint8Array.of(9, ...bytes), 1)).toStrictEqual(record);
    expect([...entry.iterUnpack(Uint8Array.of(...bytes, ...new Uint8Array(7)))]).toStrictEqual([
      record,
      { id: 0, tag: new Uint8Array(2), low: 0, high: 0 },
    ]);
  });

  test("with names, it packs values or one object", () => {
    const target = new Uint8Array(8);
    entry.packInto(target, 1, record);
    expect(target.subarray(1)).toEqual(bytes);
    expect(entry.pack(258, ascii("ok"), -1, 1)).toEqual(bytes);
    expect(entry.pack({ other: 0, ...record })).toEqual(bytes);
    expect(entry.pack(Object.create(record))).toEqual(bytes);
  });

  test.each([
    ["2s", ascii("ok")],
    ["<D", [1, 2]],
  ])("the only value of %s is not taken for a record", (format, value) => {
    const struct = new Struct(format, ["value"]);
    expect(struct.pack(value)).toEqual(pack(format, value));
    expect(struct.pack({ value })).toEqual(pack(format, value));
  });

  test("any string is a safe name", () => {
    const names = ["__proto__", "constructor", "", '"]; throw 1; //', "0"];
    const struct = new Struct("c??BB", names);
    const odd = struct.unpack(fromHex("0101000203"));
    expect(Object.getPrototypeOf(odd)).toBe(Object.prototype);
    const owned = names.map((name) => Object.getOwnPropertyDescriptor(odd, name).value);
    expect(owned).toEqual([Uint8Array.of(1), true, false, 2, 3]);
    expect(hex(struct.pack(odd))).toBe("0101000203");
    expect(() => new Struct("?", ["constructor"]).pack({})).toThrow('no field "constructor"');
  });

  test("it keeps its own copy of the names", () => {
    const names = ["a"];
    const struct = new Struct("B", names);
    names[0] = "b";
    expect(struct.names).toEqual(["a"]);
    expect(() => struct.names.push("c")).toThrow(TypeError);
  });
});

describe("errors", () => {
  const four = new Uint8Array(4);
  const point = new Struct("<hh", ["x", "y"]);

  test.each([
    ['format "<Hz": "z" at index 2 is not one of the codes', () => calcsize("<Hz")],
    ["is a count with no code", () => calcsize("2 h")],
    ["is a count with no code", () => calcsize("h2")],
    ["byte order can only be the first", () => calcsize(" <h")],
    ["only in native formats", () => calcsize("<P")],
    ["only in native formats", () => calcsize("=n")],
    ["needs 2 values, not 1", () => pack("hh", 1)],
    ["needs 1 value, not 2", () => pack("h", 1, 2)],
    ['field 2 (code "B") must be an integer from 0 to 255, not 256', () => pack("<hx2B", 1, 2, 256)],
    ['field "y" (code "h") must be an integer from -32768 to 32767, not 1.5', () => point.pack(1, 1.5)],
    ['not "1"', () => pack("i", "1")],
    ["not true", () => pack("i", true)],
    ["not NaN", () => pack("i", NaN)],
    ["a bigint or safe integer", () => pack("q", 2 ** 53)],
    ["must be a number, not 1n", () => pack("d", 1n)],
    ["fits 32 bits", () => pack("f", 1e39)],
    ["not [0, 1e+39]", () => pack("<F", [0, 1e39])],
    ["must be [real, imaginary]", () => pack("D", 1)],
    ["must be [real, imaginary]", () => pack("D", [1, 2, 3])],
    ["must be true or false, not undefined", () => pack("?", undefined)],
    ['must be bytes, not "ab"', () => pack("2s", "ab")],
    ["must be bytes, not null", () => pack("2p", null)],
    ["must be bytes of length 1, not bytes of length 4", () => pack("c", four)],
    ["needs exactly 8 bytes, not 4", () => unpack("d", four)],
    ["needs exactly 2 bytes, not 4: use unpackFrom", () => unpack("h", four)],
    ["2 bytes at offset 3 does not lie within 4 bytes", () => unpackFrom("h", four, 3)],
    ["needs a multiple of 3 bytes, not 4", () => iterUnpack("3B", four)],
    ["records of 0 bytes", () => iterUnpack("0i", four)],
    ['no field "y"', () => point.pack({ x: 1 })],
    ["as many names as fields, 2, not 1", () => new Struct("2h", ["a"])],
    ["as many names as fields, 1, not 2", () => new Struct("2s", ["a", "b"])],
    ['"a" is given to two fields', () => new Struct("hh", ["a", "a"])],
  ])("StructError: %s", (message, action) => {
    expect(action).toThrow(StructError);
    expect(action).toThrow(message);
    expect(action).toThrow(expect.objectContaining({ name: "StructError", code: "ERR_STRUCT" }));
  });

  test.each([
    ["format must be a string", () => calcsize(4)],
    ["source must be bytes", () => unpack("4s", "abcd")],
    ["target must be bytes", () => packInto("B", [0], 0, 1)],
    ["offset must be an integer", () => unpackFrom("B", four, 0.5)],
    ["offset must be an integer", () => packInto("B", four, undefined, 1)],
    ["names must be an array", () => new Struct("BB", "ab")],
    ["a field name must be a string", () => new Struct("B", [1])],
  ])("TypeError: %s", (message, action) => {
    expect(action).toThrow(TypeError);
    expect(action).toThrow(message);
  });

  test.each([0, 1000])("a bad last value leaves the target untouched, after %i bytes of padding", (padding) => {
    const target = new Uint8Array(padding + 2).fill(9);
    expect(() => packInto(`B${padding}xB`, target, 0, 1, 256)).toThrow(StructError);
    expect(target).toEqual(new Uint8Array(padding + 2).fill(9));
  });
});

describe("guards", () => {
  const runNode = (flag, program) =>
    execFileSync(process.execPath, [flag, "--input-type=module", "-e", program], { encoding: "utf8" }).trim();

  test("an absurd count is refused", () => {
    for (const format of ["4294967296x", "4294967296s", "536870912q", "4294967295xb", `${"9".repeat(100_000)}p`]) {
      expect(() => calcsize(format)).toThrow("past the limit of 4294967295 bytes");
    }
    expect(() => unpack("33554433B", new Uint8Array(33554433))).toThrow("cannot unpack more than 33554432 values");
  });

  test("neither large counts nor many formats take memory", () => {
    const program = `
      import assert from "node:assert";
      import { calcsize, pack, unpack } from "layerio/struct";
      assert.throws(() => pack("<1000000000i", 1), /needs 1000000000 values/);
      assert.throws(() => unpack("<1000000000i", new Uint8Array(4)), /needs exactly/);
      for (let count = 0; count < 50_000; count++) calcsize(count + "shhhhhhh");
      for (let count = 0; count < 200; count++) calcsize(count + "s" + "bh".repeat(1000));
      console.log(calcsize("<1000000000i"));`;
    expect(runNode("--max-old-space-size=24", program)).toBe("4000000000");
  });

  test("no code is generated", () => {
    const program = `
      import { Struct, unpack } from "layerio/struct";
      const struct = new Struct("<Hd", ["a", "b"]);
      console.log(struct.unpack(struct.pack(1, 2)).b, unpack("<H", Uint8Array.of(3, 0))[0]);`;
    expect(runNode("--disallow-code-generation-from-strings", program)).toBe("2 3");
  });
});
