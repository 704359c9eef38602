import { execFileSync } from "node:child_process";
import { build } from "esbuild";
import { encode, LookupError, lookupCodec } from "layerio";
import { afterEach, describe, expect, test, vi } from "vitest";
import { expectEncodingAgrees } from "./agreement.js";
import { cpython, ENCODINGS, IS_LONG_RUN, isLeftOut, PYTHON_NAMES } from "./reference.js";

test("every name of Python's resolves as it does there, however it is spelt", () => {
  expect(ENCODINGS.length).toBeGreaterThan(100);
  for (const [name, canonical] of Object.entries(PYTHON_NAMES)) {
    for (const spelling of [
      name,
      canonical,
      name.toUpperCase().replaceAll("_", "-"),
      ` ${name.replaceAll("_", " ")}`,
    ]) {
      if (isLeftOut(canonical)) expect(() => lookupCodec(spelling), spelling).toThrow(/is left out/);
      else expect(lookupCodec(spelling).name, spelling).toBe(canonical);
    }
  }
});

test.each([
  ["utf16le", "utf-16-le"],
  ["ucs2", "utf-16-le"],
  ["binary", "iso8859-1"],
  ["Windows-31J", "cp932"],
  ["x-sjis", "cp932"],
  ["windows-874", "cp874"],
  ["x-mac-cyrillic", "mac-cyrillic"],
  ["windows-949", "cp949"],
  ["x-cp1252", "cp1252"],
  // The web means other encodings by these.
  ["latin1", "iso8859-1"],
  ["us-ascii", "ascii"],
  ["sjis", "shift_jis"],
])("the label %s is %s", (label, canonical) => {
  expect(lookupCodec(label).name).toBe(canonical);
});

test.each([
  ["uft-8", /nearest known one is "utf-8"/],
  ["shift-jiss", /nearest known one is "shift_jis"/],
  ["widnows-1252", /nearest known one is "cp1252"/],
  ["", /unknown encoding/],
  ["constructor", /unknown encoding/],
  ["mbcs", /left out/],
  ["oem", /left out/],
])("%j is refused", (name, message) => {
  expect(() => lookupCodec(name)).toThrow(LookupError);
  expect(() => lookupCodec(name)).toThrow(message);
});

describe("locale", () => {
  afterEach(() => vi.unstubAllEnvs());

  function lookUpUnder(variables) {
    for (const name of ["LC_ALL", "LC_CTYPE", "LANG"]) vi.stubEnv(name, variables[name]);
    return lookupCodec("locale").name;
  }

  test.each([
    [{ LANG: "ja_JP.eucJP" }, "euc_jp"],
    [{ LANG: "de_DE.ISO-8859-15@euro" }, "iso8859-15"],
    [{ LC_ALL: "", LC_CTYPE: "ru_RU.KOI8-R", LANG: "en_US.UTF-8" }, "koi8-r"],
    [{ LC_ALL: "C", LC_CTYPE: "ru_RU.KOI8-R" }, "utf-8"],
    [{ LANG: "POSIX" }, "utf-8"],
    [{}, "utf-8"],
  ])("%j means %s", (variables, canonical) => {
    expect(lookUpUnder(variables)).toBe(canonical);
  });

  test("an unknown codeset is blamed on the locale", () => {
    expect(() => lookUpUnder({ LANG: "hy_AM.ARMSCII-8" })).toThrow(/"ARMSCII-8" in the locale/);
  });
});

test("namereplace has CPython's names", () => {
  expectEncodingAgrees(cpython("assigned", IS_LONG_RUN ? 1 : 37), "ascii", "namereplace");
  expect(Buffer.from(encode("\x80\u{f0000}", "ascii", "namereplace")).toString()).toBe("\\x80\\U000f0000");
});

test("the portable core says how to get what it lacks", async () => {
  const contents = `
    import { encode, lookupCodec, registerErrorHandler } from "./src/codecs/index.ts";
    const attempt = (action) => { try { return String(action()); } catch (error) { return String(error); } };
    const results = () => [
      attempt(() => lookupCodec("sjis").name),
      attempt(() => encode("é", "ascii", "namereplace")),
      attempt(() => lookupCodec("locale").name),
    ];
    const before = results();
    await import("./src/entry/cjk.ts");
    registerErrorHandler("namereplace", () => "e");
    console.log(JSON.stringify([before, results()]));`;
  const stdin = { contents, resolveDir: process.cwd() };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", platform: "browser", write: false });
  const output = execFileSync(process.execPath, ["--input-type=module"], { input: outputFiles[0].text });
  expect(JSON.parse(output)).toEqual([
    [
      expect.stringMatching(/^LookupError.*import "layerio\/cjk"/),
      expect.stringMatching(/^LookupError.*Node only/),
      "utf-8",
    ],
    ["shift_jis", "101", "utf-8"],
  ]);
});
