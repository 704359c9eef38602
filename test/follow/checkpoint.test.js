import { createHash } from "node:crypto";
import fs from "node:fs";
import fc from "fast-check";
import { encode, ValueError } from "layerio";
import { follow } from "layerio/async";
import { expect, onTestFinished, test, vi } from "vitest";
import { take } from "../runtimes/follow-log.mjs";
import { file, runs } from "../support/helpers.js";
import { following } from "./following.js";

const withChecksum = (text) => `${text};${createHash("sha256").update(text).digest("hex").slice(0, 8)}`;

const TWO_PLACES =
  "c1:4:0:0,,,7-1,1000,0,4,2c8b08da5ce60398,2c8b08da5ce60398;4:0:0,,,8-2,2000,0,4,27dd8ed44a83ff94,27dd8ed44a83ff94;1af4d5aa";

// Users have stored such strings. Never change them: they must work for good.
test.each([
  [
    "a position",
    {},
    "one\ntwo\n",
    "c1:4:0:0,,,18446744073709551557-1799999999000000000,1800000000000,0,4,2c8b08da5ce60398,2c8b08da5ce60398;fc0f7db4",
    ["two"],
  ],
  [
    "the last line, not yet begun",
    { last: 1 },
    "one\ntwo\n",
    "c1:8:0:0,1,,18446744073709551557-1799999999000000000,1800000000000,0,8,c3f9c8c283a2b1f2,c3f9c8c283a2b1f2;2e96dcae",
    ["two"],
  ],
  [
    "a mark",
    {},
    encode("\ufeffone\ntwo\n", "utf-16-be"),
    "c1:10:0:0,,utf-16-be,18446744073709551557-1799999999000000000,1800000000000,0,10,b4662915b742582d,b4662915b742582d;a57f4ce3",
    ["two"],
  ],
  [
    "a shift",
    { encoding: "iso2022_kr" },
    encode("한\n글\n", "iso2022_kr"),
    "c1:9:192:0,,,18446744073709551557-1799999999000000000,1800000000000,0,9,6fc332ec6b792ec9,6fc332ec6b792ec9;8c89a753",
    ["글"],
  ],
  [
    "a hole",
    {},
    "\0\0\0\0one\ntwo\n",
    "c1:8:0:0,,,18446744073709551557-1799999999000000000,1800000000000,4,4,2c8b08da5ce60398,7bd36c00879bbd4d;a9c41149",
    ["two"],
  ],
  [
    "more than the samples",
    {},
    `${"x".repeat(3000)}\ntwo\n`,
    "c1:3001:0:0,,,18446744073709551557-1799999999000000000,1800000000000,0,1024,49abd65bbf7f7e40,34e36d499999b542;f5a6a84a",
    ["two"],
  ],
])("the stored form of a checkpoint: %s", async (_, options, content, stored, rest) => {
  const path = file(content);
  fs.utimesSync(path, 1_800_000_000, 1_800_000_000);
  const follower = following(path, options);
  if (!options.last) await follower.next();
  const { ino, birthtimeNs } = fs.statSync(path, { bigint: true });
  expect(follower.checkpoint).toBe(withChecksum(stored.slice(0, -9).replace(/\d+-\d+/, `${ino}-${birthtimeNs}`)));
  expect(await take(following(path, { ...options, from: stored }), rest.length)).toEqual(rest);
});

test.each([
  ["a rotated file that may still grow", TWO_PLACES, ["late", "three"]],
  [
    "an empty file",
    "c1:0:0:0,done,,7-1,1000,0,9,e4a76e2aaf7767bf,e3b0c44298fc1c14;0:0:0,,,8-2,999,0,0,e3b0c44298fc1c14,e3b0c44298fc1c14;36139597",
    ["two", "three"],
  ],
])("the stored form of a checkpoint: %s", async (_, from, rest) => {
  const path = file("two\nthree\n");
  fs.writeFileSync(`${path}.1`, "one\nlate\n");
  expect(await take(following(path, { from }), 2)).toEqual(rest);
});

test("a checkpoint that is cut off anywhere is refused at the call", () => {
  for (let length = 1; length < TWO_PLACES.length; length++) {
    expect(() => follow("unread.log", { from: TWO_PLACES.slice(0, length) })).toThrow(/checkpoint .* is damaged/s);
  }
});

const edit = fc.tuple(
  fc.nat(TWO_PLACES.length),
  fc.nat(3),
  fc.oneof(fc.constantFrom("", ..."0179af,;:- \n", "done"), fc.string({ unit: "binary", maxLength: 3 })),
);
const edited = (text, edits) =>
  edits.reduce((result, [at, count, added]) => result.slice(0, at) + added + result.slice(at + count), text);

test("a damaged checkpoint is refused at the call, and never taken for another", () => {
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const from = edited(TWO_PLACES, edits);
      fc.pre(from !== TWO_PLACES);
      expect(() => follow("unread.log", { from })).toThrow(ValueError);
    }),
    runs(500),
  );
});

test("wrong fields under a right checksum are refused, or else lead to the start of a line", async () => {
  const path = file("two\nthree\n");
  fs.writeFileSync(`${path}.1`, "one\nlate\n");
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  await fc.assert(
    fc.asyncProperty(edit, async (one) => {
      const text = edited(TWO_PLACES.slice(0, -9), [one]);
      // No digest covers the decoder's state.
      fc.pre(text.split(/[:;]4:0:0,/).length === 3);
      let follower;
      try {
        follower = follow(path, { from: withChecksum(text) });
      } catch (error) {
        return error instanceof ValueError;
      }
      const { value } = await follower.next();
      await follower.return();
      return ["one", "late", "two", "three"].includes(value);
    }),
    runs(60),
  );
});
