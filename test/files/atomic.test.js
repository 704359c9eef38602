import fs from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { bytes, contentOf, failure, file, newDirectory, textOf } from "../support/helpers.js";
import { asyncStack, stacks, syncStack } from "../support/stacks.js";
import { fifo, openCount, PERMISSION_FLAG, permissionsOf } from "./support.js";

/** A file that is alone in its folder. */
function lonely(content) {
  const path = join(newDirectory(), "file");
  fs.writeFileSync(path, content);
  return path;
}

const neighbours = (path) => fs.readdirSync(dirname(path)).filter((name) => name !== "file");
const writing = (text) => (stream) => stream.write(text);

describe.each(stacks)("$name", ({ atomicWrite, entry, ...stack }) => {
  test("replaces the file only at the end, and keeps its permissions and links", async () => {
    const directory = newDirectory();
    const [path, link] = [join(directory, "file"), join(directory, "link")];
    fs.writeFileSync(path, "old");
    fs.chmodSync(path, 0o751);
    fs.symlinkSync("file", link);
    const result = await atomicWrite(link, (stream) => stream.write("new\n") && contentOf(path), { newline: "\r\n" });
    expect([result, contentOf(path), fs.statSync(path).mode & 0o777]).toEqual(["old", "new\r\n", 0o751]);
    expect([fs.readlinkSync(link), fs.readdirSync(directory)]).toEqual(["file", ["file", "link"]]);
  });

  test("makes a new file, through a dangling link and with the longest name", async () => {
    const directory = newDirectory();
    fs.symlinkSync("é".repeat(127), join(directory, "link"));
    await atomicWrite(join(directory, "link"), (stream) => stream.write(bytes("new")), { mode: "wb" });
    expect(contentOf(join(directory, "é".repeat(127)))).toBe("new");
  });

  test("finishes a layer that the body left open, and refuses a generator", async () => {
    const path = file("old");
    expect(await failure(() => atomicWrite(path, function* () {}))).toBeInstanceOf(TypeError);
    expect(contentOf(path)).toBe("old");
    await atomicWrite(path, (stream) => new stack.GzipFile(stream).write(bytes("new")), { mode: "wb" });
    expect(textOf(gunzipSync(fs.readFileSync(path)))).toBe("new");
  });

  test("leaves all as it was if the body throws", async () => {
    const [directory, before] = [newDirectory(), openCount()];
    const path = join(directory, "file");
    fs.writeFileSync(path, "old");
    expect((await failure(() => atomicWrite(path, (stream) => stream.write("\ud800")))).name).toBe(
      "UnicodeEncodeError",
    );
    expect([contentOf(path), fs.readdirSync(directory), openCount()]).toEqual(["old", ["file"], before]);
  });

  test.each([
    ["IsADirectoryError", newDirectory],
    ["FileNotFoundError", () => join(file(), "below")],
    ["UnsupportedOperation", fifo],
  ])("refuses with %s", async (name, makePath) => {
    const path = makePath();
    expect(await failure(() => atomicWrite(path, () => {}))).toMatchObject({
      name,
      message: expect.stringContaining(path),
    });
  });

  test.each([0o666, 0o400, 0o200, 0])("a replacement gets the permissions %i, and is never more open", async (bits) => {
    const path = lonely("old");
    fs.chmodSync(path, 0o755);
    const look = (stream) => stream.write("new") && permissionsOf(join(dirname(path), neighbours(path)[0]));
    const meanwhile = await atomicWrite(path, look, { permissions: bits });
    expect([meanwhile & ~bits, permissionsOf(path), fs.statSync(path).size]).toEqual([0, bits, 3]);
  });

  test("a new file gets its folders, and its permissions less the umask", async () => {
    const path = join(file(), "a", "b");
    await atomicWrite(path, writing("new"), { createParents: true, permissions: 0o462 });
    expect([contentOf(path), permissionsOf(path)]).toEqual(["new", 0o462 & ~process.umask()]);
    const below = () => atomicWrite(join(path, "c"), () => {}, { createParents: true });
    expect((await failure(below)).name).toBe("NotADirectoryError");
  });

  test.each([["old"], [undefined]])("a file that becomes private while the body runs stays so: %s", async (content) => {
    const path = file(content);
    await atomicWrite(path, (stream) => {
      fs.writeFileSync(path, "private");
      fs.chmodSync(path, 0o600);
      return stream.write("new");
    });
    expect([contentOf(path), permissionsOf(path)]).toEqual(["new", 0o600]);
  });

  test("a group keeps its rights", async () => {
    const path = file("a long old text");
    fs.chmodSync(path, 0o660);
    await atomicWrite(path, writing("new"));
    expect([contentOf(path), permissionsOf(path)]).toEqual(["new", 0o660]);
  });

  test("the stream knows its file, and .. follows a link to a folder", async () => {
    const [here, there] = [newDirectory(), newDirectory()];
    fs.mkdirSync(join(there, "inner"));
    fs.symlinkSync(join(there, "inner"), join(here, "link"));
    const path = `${here}/link/../file`;
    expect(await atomicWrite(path, (stream) => stream.write("new") && stream.name)).toBe(path);
    expect(contentOf(join(there, "file"))).toBe("new");
  });

  test.runIf(process.platform === "linux")("a path need not be UTF-8", async () => {
    const path = Buffer.concat([bytes(file()), Uint8Array.of(0xff, 0x2f, 0xfe)]);
    for (const text of ["one", "two"]) await atomicWrite(path, writing(text), { createParents: true });
    expect(contentOf(path)).toBe("two");
  });

  test("the body may close the stream", async () => {
    const path = file("old");
    await atomicWrite(path, (stream) => stream.write("new") && stream.close());
    expect(contentOf(path)).toBe("new");
  });

  test.each(["stream", "stream.buffer"])(
    "a failed close of %s that the body hides keeps the old file",
    async (layer) => {
      const path = lonely("old");
      const source = `try {
        await io.atomicWrite("${path}", (stream) => {
          const close = () => { try { ${layer}.close()?.catch(() => {}); } catch {} };
          const written = stream.write("x".repeat(20000));
          return written.then ? written.then(close) : close();
        });
      } catch (error) { console.log(error.code); }`;
      const { stdout } = await shell(`ulimit -f 8; ${node(entry, source)}`);
      expect([stdout, contentOf(path), neighbours(path)]).toEqual(["EFBIG\n", "old", []]);
    },
  );

  test("a name for an open descriptor is refused", async () => {
    const [log, link] = [file("old\n"), file()];
    fs.symlinkSync("/dev/stdout", link);
    const source = `for (const path of ["/dev/stdout", "/dev/fd/1", "${link}"])
      try { await io.atomicWrite(path, () => {}); } catch (error) { console.log(error.name); }`;
    await shell(`${node(entry, source)} >> ${log}`);
    expect(contentOf(log)).toBe(`old\n${"UnsupportedOperation\n".repeat(3)}`);
  });

  test("the permission model gives a PermissionError before the body, or lets all of it work", async () => {
    const [path, denied] = [lonely("old"), file("old")];
    const source = `for (const call of [() => io.open("${denied}", "w"), ...["${denied}", "${path}"].map((path) =>
        () => io.atomicWrite(path, (stream) => { console.log("body"); return stream.write("new"); }))])
      try { await call(); } catch (error) { console.log(error.name, error.path); }`;
    const flags = `${PERMISSION_FLAG} "--allow-fs-read=*" --allow-fs-write=${dirname(path)}`;
    const { stdout } = await shell(node(entry, source, flags));
    const last = contentOf(path) === "new" ? "body" : `PermissionError ${path}`;
    expect([stdout, neighbours(path)]).toEqual([`${`PermissionError ${denied}\n`.repeat(2)}${last}\n`, []]);
  });

  test.each([
    [3, "new", ""],
    [Infinity, "old", "the file is open"],
  ])("on Windows, a rename that is refused %d times", async (refusals, content, message) => {
    const path = lonely("old");
    const source = `Object.defineProperty(process, "platform", { value: "win32" });
      const { atomicWrite } = await import("${entry}");
      const error = Object.assign(new Error("EPERM"), { code: "EPERM", syscall: "rename" });
      const { rename, renameSync } = fs;
      let refusals = ${refusals};
      fs.renameSync = (from, to) => { if (refusals-- > 0) throw error; renameSync(from, to); };
      fs.rename = (from, to, done) => (refusals-- > 0 ? done(error) : rename(from, to, done));
      try { await atomicWrite("${path}", (stream) => stream.write("new")); } catch (error) { console.log(error.message); }`;
    const { stdout } = await shell(node("node:os", source));
    expect([contentOf(path), stdout, neighbours(path)]).toEqual([content, expect.stringContaining(message), []]);
  });
});

test("the synchronous atomicWrite refuses an async body", () => {
  const path = file("old");
  expect(() => syncStack.atomicWrite(path, async (stream) => stream.write(await "new"))).toThrow("layerio/async");
  expect(contentOf(path)).toBe("old");
});

test("a synchronous call replaces what a call in its body wrote", () => {
  const path = lonely("old");
  syncStack.atomicWrite(path, (stream) => {
    syncStack.atomicWrite(path, writing("inner"));
    stream.write(`${contentOf(path)}, outer`);
  });
  expect([contentOf(path), neighbours(path)]).toEqual(["inner, outer", []]);
});

describe("asynchronous calls that overlap", () => {
  const { atomicWrite } = asyncStack;

  /** Begins a call whose body waits. Gives a function that lets it finish. */
  function begin(path, text) {
    return new Promise((begun) => {
      const call = atomicWrite(path, async (stream) => {
        await stream.write(text);
        await new Promise((proceed) => begun(() => proceed() ?? call));
      });
    });
  }

  test("take turns in call order, past failures and aborts", async () => {
    const path = lonely("");
    const controller = new AbortController();
    const calls = [..."0123456789"].map((digit) =>
      atomicWrite(path, (stream) => stream.write(digit === "3" ? null : contentOf(path) + digit), {
        signal: digit === "6" ? controller.signal : undefined,
      }),
    );
    controller.abort();
    await Promise.allSettled(calls);
    expect([contentOf(path), neighbours(path)]).toEqual(["01245789", []]);
  });

  test.each(stacks)("a later $name call stays, by whatever name", async (later) => {
    const [path, link] = [lonely("old"), file()];
    fs.symlinkSync(dirname(path), link);
    const finish = await begin(path, "first");
    await later.atomicWrite(join(link, "file"), writing("second"));
    await finish();
    expect([contentOf(path), neighbours(path)]).toEqual(["second", []]);
  });

  test("a synchronous call stays, though an earlier rename still waits for the pool", async () => {
    const path = lonely("old");
    const source = `const { atomicWrite } = await import("layerio");
      const { rename } = fs;
      fs.rename = (...values) => setImmediate(() => {
        atomicWrite("${path}", (stream) => stream.write("second"));
        rename(...values);
      });
      await io.atomicWrite("${path}", (stream) => stream.write("first"));`;
    const { stderr } = await shell(node("layerio/async", source));
    expect([stderr, contentOf(path), neighbours(path)]).toEqual(["", "second", []]);
  });

  test("a later call that fails does not count", async () => {
    const path = lonely("old");
    const finish = await begin(path, "first");
    await failure(() => syncStack.atomicWrite(path, writing(null)));
    await finish();
    expect(contentOf(path)).toBe("first");
  });

  test("a body may wait for a call on its own path", async () => {
    const path = file("old");
    await atomicWrite(path, () => atomicWrite(path, writing("inner")));
    expect(contentOf(path)).toBe("inner");
  });
});
