import fc from "fast-check";
import { BytesIO, encode } from "layerio";
import { expect, test } from "vitest";
import { runs } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const OUR_CODE = /^ERR_(INVALID_VALUE|INVALID_ARG_TYPE|UNSUPPORTED_OPERATION|UNICODE_(DE|EN)CODE)$/;
const ENCODINGS = ["utf-8", "utf-16", "utf-7", "hz", "cp932", "iso2022_jp_2", "iso2022_kr", "web:iso-2022-jp"];

const field = fc.oneof(fc.nat(20), fc.nat(0xffff), fc.maxSafeNat());
const wellFormed = fc.tuple(fc.nat(20), field, field).map((fields) => `p1:${fields.join(":")}`);
const damaged = fc
  .tuple(wellFormed, fc.nat(12), fc.nat(2), fc.constantFrom("", ":", "-", ".", "e", " ", "\n", "٣", "9".repeat(400)))
  .map(([text, index, cut, insert]) => text.slice(0, index) + insert + text.slice(index + cut));
const position = fc.oneof({ arbitrary: wellFormed, weight: 3 }, damaged, fc.string(), fc.double({ max: 99 }));

test.each(stacks)("$name: a damaged or made-up position gives a result or one of our errors", ({ wrap }) => {
  const calls = fc.constantFrom(
    (stream) => stream.read(),
    (stream) => stream.readline(2),
    (stream) => stream.write("山a"),
  );
  const scenario = [fc.constantFrom(...ENCODINGS), fc.constantFrom("strict", "replace"), position, calls];
  const property = fc.asyncProperty(...scenario, async (encoding, errors, target, call) => {
    const stream = wrap(new BytesIO(encode("a山川\nb山\n", encoding)), "r+", { encoding, errors });
    try {
      await stream.seek(target);
      await call(stream);
      await stream.seek(await stream.tell());
    } catch (error) {
      expect(error.code, error.stack).toMatch(OUR_CODE);
    }
    await stream.seek(0);
    await stream.close();
  });
  return fc.assert(property, runs(200));
});
