import fc from "fast-check";
import { calcsize, iterUnpack, pack, Struct, unpack, unpackFrom } from "layerio/struct";
import { expect, test } from "vitest";
import { runs } from "../support/helpers.js";

const piece = fc.oneof(
  { arbitrary: fc.constantFrom(..."xcbB?hHiIlLqQnNefdFDspP"), weight: 6 },
  { arbitrary: fc.constantFrom("0", "1", "2", "7"), weight: 3 },
  fc.constantFrom(..."@=<>! \t\0-.é😀", "2147483648", "4294967296", "9007199254740992", "9".repeat(400)),
);
const format = fc.oneof(
  { arbitrary: fc.string({ unit: piece, maxLength: 6 }), weight: 9 },
  fc.string({ unit: "binary" }),
  piece.map((text) => text.repeat(2000)),
);

test("a damaged or random format gives a result or a StructError", () => {
  const property = fc.property(format, fc.uint8Array({ maxLength: 16 }), (format, data) => {
    for (const call of [
      () => expect(calcsize(format)).toBe(new Struct(format).size),
      () => expect(pack(format, ...unpack(format, data))).toHaveLength(data.length),
      () => unpackFrom(format, data),
      () => [...iterUnpack(format, data)],
      () => calcsize(format) < 1e6 && pack(format, 1),
    ]) {
      try {
        call();
      } catch (error) {
        expect(error.name, error.stack).toBe("StructError");
      }
    }
  });
  fc.assert(property, runs(150));
});
