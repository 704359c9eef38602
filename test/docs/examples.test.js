import { encode } from "layerio";
import { pack } from "layerio/struct";
import { expect, test } from "vitest";
import { contentFor, linesOf, serveFile } from "../remote/file-server.js";
import { shell } from "../support/child.js";
import { bytes, bytesOf, file, latin1 } from "../support/helpers.js";

const example = (name, ...values) => `"${process.execPath}" examples/${name}.mjs ${values.join(" ")}`;

async function outputOf(command) {
  const { stdout, stderr, code } = await shell(command);
  expect({ stderr, code }).toEqual({ stderr: "", code: 0 });
  return stdout;
}

test("npm start reports on the sample, and resumes in it", async () => {
  expect(await outputOf("npm start --silent")).toMatch(
    /encoding +utf-8-sig\nline ends +CRLF\nlines +8\nspeed +\d+.*\nresumed +at position 172, line 5: "08:00:05/,
  );
});

test.each([
  ["utf-16", "", /encoding +utf-16\nline ends +CR, LF\nlines +3\n.*\n.*line 3: "三"/],
  ["iso2022_jp", "--encoding iso2022_jp", /lines +3\n.*\n.*line 3: "三"/],
])("npm start takes a file in %s", async (encoding, flags, report) => {
  expect(await outputOf(`npm start --silent -- ${file(encode("一\n二\r三", encoding))} ${flags}`)).toMatch(report);
});

test("npm start takes a pipe and an empty file, and explains a failure", async () => {
  expect(await outputOf(`printf 'a\\nb\\n' | ${example("inspect", "/dev/stdin")}`)).toMatch(
    /lines +2\n.*\nresumed +no/,
  );
  expect(await outputOf(example("inspect", file("")))).toMatch(/line ends +none\nlines +0\n/);
  const failed = await shell(example("inspect", file(latin1("caf\xe9\n"))));
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringMatching(/UnicodeDecodeError.*encoding/) });
});

test("a type-length-value protocol over a socket", async () => {
  const long = "x".repeat(60_000);
  expect(await outputOf(example("tlv-socket", "héllo", "''", long))).toBe(
    `type 2: HÉLLO\ntype 2: \ntype 2: ${long.toUpperCase()}\n`,
  );
});

test("a WAV header is read and patched in place", async () => {
  const wav = (rate) =>
    pack(
      "<4sI4s 4sI3sx 4sIHHIIHH 4sI4s",
      ...[bytes("RIFF"), 52, bytes("WAVE")],
      ...[bytes("JUNK"), 3, bytes("odd")],
      ...[bytes("fmt "), 16, 1, 2, rate, rate * 4, 4, 16],
      ...[bytes("data"), 4, bytes("abcd")],
    );
  const path = file(wav(44100));
  expect(await outputOf(example("wav-header", path, 8000))).toBe("2 × 16 bits at 44100 Hz\nnow at 8000 Hz\n");
  expect(bytesOf(path)).toEqual(wav(8000));
});

test.each(["< IMAGE", "cat IMAGE |"])("a text header is followed by a binary body (%s)", async (source) => {
  const image = file(latin1("P5\n# a comment\n2 2\n255\n\r\n\xff\x02"));
  expect(await outputOf(`${source.replace("IMAGE", image)} ${example("header-and-body")}`)).toBe(
    "2 × 2, mean brightness 70\n",
  );
});

test("the last lines of a URL are printed, and little else is asked for", async () => {
  const lines = linesOf(50_000);
  const server = await serveFile(contentFor(lines));
  expect(await outputOf(example("url-tail", server.url, 2))).toBe(`${lines.slice(-2).join("\n")}\n`);
  expect(server.requests).toHaveLength(2);
});

test.each(["utf-8", "utf-16"])("words are counted on several cores, in %s", async (encoding) => {
  const path = file(encode("Größe, größe; 東京\r\nthe THE the\n".repeat(1001), encoding));
  expect(await outputOf(example("word-count", path, 2))).toBe(
    "6006 words, 3 distinct\n3003 the\n2002 größe\n1001 東京\n",
  );
});
