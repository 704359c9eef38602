import { channel } from "node:diagnostics_channel";
import { createReadStream, existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { encode, UnicodeEncodeError, ValueError } from "layerio";
import * as async from "layerio/async";
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import {
  bytes,
  bytesOf,
  collect,
  contentOf,
  failure,
  file,
  hex,
  newDirectory,
  runs,
  textOf,
  using,
} from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const isWindows = process.platform === "win32";

async function outcomeOf(call) {
  try {
    return await call();
  } catch ({ name, code, message }) {
    return { name, code, message };
  }
}

describe.each(stacks)("$name", ({ entry, open, readText, readBytes, writeText, writeBytes }) => {
  async function expectAsOpen(path) {
    for (const [read, mode, options] of [
      [readText, "r"],
      [readText, "r", { encoding: "utf-8" }],
      [readBytes, "rb"],
    ]) {
      const expected = await outcomeOf(() => using(open(path, mode, options), (stream) => stream.read()));
      expect(await outcomeOf(() => read(path, options))).toStrictEqual(expected);
    }
  }

  test("any content is read as open reads it", () => {
    const piece = fc.constantFrom(
      "61",
      "0d",
      "0a",
      "00",
      "c3a9",
      "efbbbf",
      "fffe",
      "feff",
      "ff",
      "6100",
      "efbfbd",
      "1f8b",
    );
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 8 }), (pieces) =>
      expectAsOpen(file(hex(pieces.join("")))),
    );
    return fc.assert(property, runs(50));
  });

  test.each([65535, 65536, 65537])("a file of %i bytes is whole", async (size) => {
    const path = file("a".repeat(size));
    expect([(await readText(path)).length, (await readBytes(path)).length]).toEqual([size, size]);
  });

  test("what cannot be opened fails as in open", async () => {
    for (const path of [file(), newDirectory(), "a\0b"]) await expectAsOpen(path);
  });

  test("bytes that were read are the caller's own", async () => {
    expect([await readBytes(file("a")), await readBytes(file("b"))]).toEqual([bytes("a"), bytes("b")]);
  });

  test.skipIf(isWindows)("a named pipe loses nothing", async () => {
    const path = file();
    const reader = node(entry, `console.log(JSON.stringify(await io.readText("${path}")))`);
    expect((await shell(`mkfifo "${path}"; printf 'a\\r\\nb' > "${path}" & ${reader}`)).stdout).toBe('"a\\nb"\n');
  });

  test("the opening is published once", async () => {
    const [path, events] = [file("a"), []];
    const note = (event) => events.push(event.path);
    channel("layerio:open").subscribe(note);
    await readText(path);
    channel("layerio:open").unsubscribe(note);
    expect(events).toEqual([path]);
  });

  test("the options are those of open", async () => {
    const path = `${file()}.gz`;
    const options = { compression: "auto", encoding: "cp932", newline: "\r\n" };
    expect(await writeText(path, "あ\n", options)).toBe(2);
    expect([bytes(gunzipSync(bytesOf(path))), await readText(path, options)]).toEqual([hex("82a0 0d0a"), "あ\r\n"]);
    expect(await writeBytes(path, bytes("abc"), { compression: "gzip", append: true })).toBe(3);
    expect(await readBytes(path, { compression: "auto" })).toEqual(hex("82a0 0d0a 616263"));
    expect((await failure(() => readText(path, { encodng: "utf-8" }))).message).toContain("readText()");
  });

  test("appended text follows the file's mark, and a shift is closed", async () => {
    const path = file();
    await writeText(path, "a", { encoding: "utf-16" });
    await writeText(path, "b", { encoding: "utf-16", append: true });
    expect(bytesOf(path)).toEqual(encode("ab", "utf-16"));
    await writeText(path, "あ", { encoding: "iso2022_jp" });
    expect(bytesOf(path)).toEqual(hex("1b2442 2422 1b2842"));
  });

  test.each([{}, { append: true }, { atomic: true }])(
    "text that cannot be encoded touches nothing (%j)",
    async (options) => {
      const [old, missing] = [file("precious"), file()];
      for (const path of [old, missing]) {
        const error = await failure(() => writeText(path, "a東", { encoding: "latin-1", ...options }));
        expect([error instanceof UnicodeEncodeError, error.message]).toEqual([true, expect.stringContaining(path)]);
      }
      expect([contentOf(old), existsSync(missing)]).toEqual(["precious", false]);
    },
  );

  test("bad arguments touch nothing", async () => {
    const path = file("precious");
    expect(await failure(() => writeText(path, bytes("a")))).toBeInstanceOf(TypeError);
    expect(await failure(() => writeBytes(path, "a"))).toBeInstanceOf(TypeError);
    expect(await failure(() => writeBytes(path, bytes("a"), { encoding: "utf-8" }))).toBeInstanceOf(ValueError);
    expect(await failure(() => writeText(path, "a", { append: true, atomic: true }))).toBeInstanceOf(ValueError);
    expect(contentOf(path)).toBe("precious");
  });

  test.each([false, true])("makes the folders and sets the permissions (atomic: %s)", async (atomic) => {
    const path = join(newDirectory(), "a", "b", "token.gz");
    await writeText(path, "secret", { atomic, permissions: 0o600, createParents: true, compression: "auto" });
    expect(textOf(gunzipSync(bytesOf(path)))).toBe("secret");
    if (!isWindows) expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  test("atomic puts a new file in the place of the old", async () => {
    const path = file("old");
    const { ino } = statSync(path);
    await writeBytes(path, bytes("new"), { atomic: true });
    expect([contentOf(path), statSync(path).ino === ino]).toEqual(["new", false]);
  });
});

describe("asynchronous", () => {
  test("an aborted call touches nothing", async () => {
    const [path, signal] = [file("precious"), AbortSignal.abort()];
    for (const call of [
      () => async.readText(path, { signal }),
      () => async.writeText(path, "a", { signal }),
      () => async.writeBytes(path, bytes("a"), { signal, atomic: true }),
    ])
      expect(await failure(call)).toBe(signal.reason);
    expect(contentOf(path)).toBe("precious");
  });

  test("writeBytes takes the bytes as they are at the call", async () => {
    const [path, data] = [file(), bytes("a")];
    const writing = async.writeBytes(path, data);
    data.fill(0);
    await writing;
    expect(contentOf(path)).toBe("a");
  });

  test("lines takes what wrap takes", async () => {
    const headers = { "content-type": "text/plain; charset=utf-16le" };
    for (const [source, options] of [
      [new Response(encode("a\né", "utf-16-le"), { headers })],
      [new Blob([gzipSync("a\né")]), { compression: "auto" }],
      [new Blob(["skipped\na\né"]), { start: 1 }],
      [createReadStream(file("a;é")), { delimiter: ";" }],
      [[bytes("a\n"), bytes("é")]],
    ])
      expect(await collect(async.lines(source, options))).toEqual(["a", "é"]);
  });

  test.each([
    ["break", (lines) => lines.next().then(() => lines.return())],
    ["return before the first line", (lines) => lines.return()],
    ["an error", (lines) => failure(() => collect(lines))],
  ])("lines closes its source after %s", async (_, loop) => {
    const source = new PassThrough();
    source.write(hex("61 0a ff 0a"));
    await loop(async.lines(source));
    expect(source.destroyed).toBe(true);
  });

  test("lines leaves the source alone if an option is bad", () => {
    const source = new Blob(["a"]).stream();
    for (const options of [{ delimiter: "" }, { closefd: false }, { mode: "w" }])
      expect(() => async.lines(source, options)).toThrow();
    expect(source.locked).toBe(false);
  });
});
