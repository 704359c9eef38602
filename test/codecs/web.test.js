// The reference here is @exodus/bytes. test/system/web-encodings.test.js has a real browser.
import { legacyHookDecode, normalizeEncoding, TextDecoder as WebDecoder } from "@exodus/bytes/encoding.js";
import { createMultibyteEncoder } from "@exodus/bytes/multi-byte.js";
import fc from "fast-check";
import { BytesIO, decode, encode, LookupError, lookupCodec, open, wrap } from "layerio";
import { describe, expect, test } from "vitest";
import { WEB_LABELS } from "../../scripts/tables/web.mjs";
import { bytesOf, chunksOf, file, hex, latin1, runs, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { damagedBytes, MULTIBYTE } from "./web-inputs.js";

const ALL_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => byte);

test("every label names the standard's encoding, and every byte decodes as it says", () => {
  for (const [name, labels] of Object.entries(WEB_LABELS)) {
    for (const label of [name, ...labels])
      expect(lookupCodec(`Web: ${label.toUpperCase()}`).name).toBe(`web:${normalizeEncoding(label)}`);
    expect(decode(ALL_BYTES, `web:${name}`, "replace"), name).toBe(legacyHookDecode(ALL_BYTES, name));
  }
});

test.each([
  ["web:cp932", /nearest one is "web:ms932"/],
  ["web:latin-1", /nearest one is "web:latin1"/],
  ["web:constructor", /no encoding "constructor"/],
  ["web:", /no encoding ""/],
])("%j is refused", (name, message) => {
  expect(() => lookupCodec(name)).toThrow(LookupError);
  expect(() => lookupCodec(name)).toThrow(message);
});

describe.each([...MULTIBYTE, "utf-8", "utf-16le", "utf-16be", "windows-1253", "replacement"])("web:%s", (name) => {
  const encoding = `web:${name}`;
  const scenario = [damagedBytes, fc.integer({ min: 1, max: 5 })];

  test("decodes damaged input as the standard does, in chunks of any size and across getstate", () => {
    const property = fc.property(...scenario, (data, size) => {
      let [text, state] = ["", lookupCodec(encoding).incrementaldecoder().getstate()];
      for (const chunk of [...chunksOf(data, size), null]) {
        const decoder = lookupCodec(encoding).incrementaldecoder("replace");
        decoder.setstate(state);
        text += decoder.decode(chunk ?? new Uint8Array(), chunk === null);
        state = decoder.getstate();
      }
      expect(text).toBe(legacyHookDecode(data, name));
    });
    fc.assert(property, runs(80));
  });

  test("has a position before every character", () => {
    const property = fc.property(...scenario, (data, size) => {
      const reopen = () => wrap(new BytesIO(data), { encoding, errors: "replace", newline: "", buffering: size + 1 });
      const stream = reopen();
      for (let rest = legacyHookDecode(data, name); rest !== ""; rest = rest.slice(stream.read(size).length)) {
        const resumed = reopen();
        resumed.seek(stream.tell());
        expect(resumed.read()).toBe(rest);
      }
    });
    fc.assert(property, runs(10));
  });
});

test.each(MULTIBYTE)("web:%s writes what the standard's encoder does", (name) => {
  const reference = createMultibyteEncoder(name);
  const attempt = (write) => {
    try {
      return [...write()];
    } catch {
      return null;
    }
  };
  const point = fc.oneof(
    fc.integer({ min: 0, max: 0x2ffff }),
    fc.integer({ min: 0x4e00, max: 0x9fff }),
    fc.constantFrom(...Array.from("\x1b\x80¥Ê‾€−═十卅ｶ髙ⅰ\ue000\ue5e5\ue78d\ue7c7ḿ", (text) => text.codePointAt(0))),
  );
  const property = fc.property(point.map(String.fromCodePoint), (text) => {
    expect(attempt(() => encode(text, `web:${name}`))).toEqual(attempt(() => reference(text)));
  });
  fc.assert(property, runs(80));
});

test("bad bytes are an error unless a handler is named", () => {
  expect(() => decode(hex("82a0 81ff"), "web:shift_jis")).toThrow(
    expect.objectContaining({ name: "UnicodeDecodeError", encoding: "web:shift_jis", offset: 2, bytes: hex("81ff") }),
  );
  expect(decode(encode("é東", "web:latin1", "xmlcharrefreplace"), "web:latin1")).toBe("é&#26481;");
  expect(() => encode("a", "web:iso-2022-kr")).toThrow("it has no encoder");
});

test.each(stacks)("$name: a mark overrules the label, and appending follows it", async ({ open }) => {
  const options = { encoding: "web:windows-1251" };
  for (const [before, after] of [
    ["feff0416", "feff04160416"],
    ["efbbbfd096", "efbbbfd096d096"],
    ["c6", "c6c6"],
    ["", "c6"],
  ]) {
    const path = file(hex(before));
    await using(open(path, "a", options), (stream) => stream.write("Ж"));
    expect(bytesOf(path)).toEqual(hex(after));
    expect(await using(open(path, options), (stream) => stream.read())).toBe(before ? "ЖЖ" : "Ж");
  }
});

test("web:iso-2022-jp refuses to add an escape sequence to another, which the web would not read", async () => {
  const [path, options] = [file(), { encoding: "web:iso-2022-jp" }];
  await using(open(path, "w", options), (stream) => stream.write("東"));
  await using(open(path, "a+", options), (stream) => {
    expect(() => stream.write("京")).toThrow("one escape sequence may not follow another");
    stream.write(" 京");
  });
  expect(new WebDecoder("iso-2022-jp", { fatal: true }).decode(bytesOf(path))).toBe("東 京");
});

test("lines can be read backwards and by range", () => {
  const reopen = () => wrap(latin1("\x87\x40\n\x81\n\xee\xe0\n"), { encoding: "web:shift_jis", errors: "replace" });
  expect([...reopen().lines({ reverse: true })]).toEqual(["髙", "\ufffd", "①"]);
  expect([...reopen().lines({ start: 1 })]).toEqual(["\ufffd", "髙"]);
});
