import { spawn } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import fs from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import * as layerio from "layerio";
import { describe, expect, test } from "vitest";
import { bytes, collect, contentOf, failure, file, newDirectory, sleep, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { fifo, openCount, permissionsOf } from "./support.js";

const linux = test.runIf(process.platform === "linux");

describe.each(stacks)("$name", ({ open, lines, ...stack }) => {
  test.each([
    ["r", "TextIOWrapper"],
    ["rb", "BufferedReader"],
    ["ab", "BufferedWriter"],
    ["b+r", "BufferedRandom"],
    ["rb", "FileIO", { buffering: 0 }],
  ])("the mode %s gives a %s that knows its file", async (mode, type, options) => {
    const path = file("abc");
    const name = relative(".", path);
    await using(open(name, mode, options), async (stream) => {
      expect(stream).toBeInstanceOf(stack[type]);
      expect([stream.name, stream.path, (await stream.stat()).size, stream.isatty()]).toEqual([name, path, 3, false]);
      expect(inspect(stream)).toMatch(new RegExp(`${type} .*name: '${name}'`, "s"));
    });
  });

  test("the error for a URL that is no file keeps its secrets", async () => {
    const { message } = await failure(() => open(new URL("https://user:secret@localhost/a.txt?key=secret")));
    expect(message).toBe("cannot open https://localhost/a.txt: only a file: URL names a file. Use openUrl()");
  });

  test("a path can be a URL or bytes", async () => {
    const path = file("abc");
    for (const name of [pathToFileURL(path), bytes(path)]) expect(await collect(lines(name))).toEqual(["abc"]);
  });

  test.each([
    ["FileNotFoundError", "ENOENT", () => file(), "r"],
    ["FileExistsError", "EEXIST", () => file(""), "x"],
    ["IsADirectoryError", "EISDIR", newDirectory, "r"],
    ["IsADirectoryError", "EISDIR", newDirectory, "w"],
    ["NotADirectoryError", "ENOTDIR", () => join(file(""), "below"), "w"],
  ])("%s names the file and leaks nothing", async (type, code, makePath, mode) => {
    const [path, before] = [makePath(), openCount()];
    const error = await failure(() => open(path, mode));
    expect(error).toBeInstanceOf(layerio[type]);
    expect(error).toMatchObject({ name: type, code, path, syscall: "open", message: expect.stringContaining(path) });
    expect([error.errno < 0, openCount()]).toEqual([true, before]);
  });

  test.each([
    [TypeError, {}, "r"],
    [TypeError, 1.5, "r"],
    [layerio.ValueError, -1, "r"],
    [layerio.ValueError, "a\0b", "r"],
    [layerio.ValueError, new URL("data:,a"), "r"],
    [TypeError, "f", 1],
    ...["", "rw", "rbt", "rr", "+", "U"].map((mode) => [layerio.ValueError, "f", mode]),
    [layerio.ValueError, "f", "rb", { encoding: "utf-8" }],
    [layerio.ValueError, "f", "r", { buffering: 0 }],
    [layerio.ValueError, "f", "r", { closefd: false }],
    [TypeError, "f", "r", { buffering: Number.NaN }],
    [TypeError, "f", "r", { encodng: "utf-8" }],
    [layerio.LookupError, "f", "r", { encoding: "utf-9" }],
    [layerio.OSError, 9999, "r"],
  ])("%o from open(%j, %j, %j)", async (type, ...values) => {
    expect(await failure(() => open(...values))).toBeInstanceOf(type);
  });

  test.each([["r"], ["rb"], ["rb", { buffering: 0 }]])(
    "misuse of a stream opened %s %j consumes nothing",
    async (mode, options) => {
      const path = file("abc");
      const stream = await open(path, mode, options);
      for (const size of [1.5, Number.NaN, "1"])
        expect(await failure(() => stream.read(size))).toBeInstanceOf(TypeError);
      const unsupported = await failure(() => stream.write(mode === "r" ? "x" : bytes("x")));
      for (const type of ["UnsupportedOperation", "OSError", "ValueError"])
        expect(unsupported).toBeInstanceOf(layerio[type]);
      await failure(() => stream.seek(-1));
      expect(textOf(await stream.read())).toBe("abc");
      await stream.close();
      await stream.close();
      for (const method of ["read", "readline", "tell", "flush", "fileno", "readable", "stat"]) {
        expect(await failure(() => stream[method]())).toMatchObject({
          name: "ValueError",
          message: expect.stringContaining(path),
        });
      }
    },
  );

  test("text and bytes do not mix", async () => {
    for (const [mode, data] of [
      ["w", bytes("a")],
      ["wb", "a"],
    ]) {
      expect(await using(open(file(), mode), (stream) => failure(() => stream.write(data)))).toBeInstanceOf(TypeError);
    }
  });

  test("an opener gets the path and the flags", async () => {
    const path = file();
    await using(open(path, "w", { opener: (name, flags) => fs.openSync(name, flags, 0o600) }), (stream) =>
      stream.write("a"),
    );
    expect([contentOf(path), fs.statSync(path).mode & 0o777]).toEqual(["a", 0o600]);
  });

  test("permissions go to a new file, less the umask, and not to one that exists", async () => {
    const [fresh, old] = [file(), file("old")];
    fs.chmodSync(old, 0o604);
    for (const path of [fresh, old])
      await using(open(path, "a", { permissions: 0o572 }), (stream) => stream.write("a"));
    expect([fresh, old].map(permissionsOf)).toEqual([0o572 & ~process.umask(), 0o604]);
    expect(contentOf(fresh)).toBe("a");
  });

  test.each([
    [TypeError, { permissions: "600" }],
    [layerio.ValueError, { permissions: -1 }],
    [layerio.ValueError, { permissions: 0o10000 }],
    [layerio.ValueError, { permissions: 0o600, opener: fs.openSync }],
    [TypeError, { createParents: "yes" }],
    [layerio.LookupError, { encoding: "utf-9" }],
  ])("%o for %j, before a folder is made", async (type, options) => {
    const folder = file();
    expect(await failure(() => open(join(folder, "a"), "w", { createParents: true, ...options }))).toBeInstanceOf(type);
    expect(fs.existsSync(folder)).toBe(false);
  });

  test.each(["w", "x", "a", "w+"])("createParents makes the folders for the mode %s", async (mode) => {
    for (const spell of [String, bytes, pathToFileURL]) {
      const path = join(file(), "é", "b", "file");
      await using(open(spell(path), mode, { createParents: true, permissions: 0o600 }), (stream) => stream.write("a"));
      expect([contentOf(path), permissionsOf(join(path, ".."))]).toEqual(["a", 0o777 & ~process.umask()]);
    }
  });

  test("createParents makes nothing for reading, or below a file", async () => {
    const [folder, options] = [file(), { createParents: true }];
    expect((await failure(() => open(join(folder, "a"), "r+", options))).name).toBe("FileNotFoundError");
    expect((await failure(() => open(join(file(""), "a", "b"), "w", options))).name).toBe("NotADirectoryError");
    expect(fs.existsSync(folder)).toBe(false);
  });

  linux("a descriptor is used from where it stands, and stays in step with its owner", async () => {
    const path = file("0123456789");
    const fd = fs.openSync(path, "r+");
    fs.readSync(fd, Buffer.alloc(3));
    await using(open(fd, "w", { closefd: false }), async (stream) => {
      expect([await stream.tell(), stream.name, stream.path]).toEqual([3, fd, null]);
      await stream.write("ab");
    });
    fs.writeSync(fd, "X");
    await using(open(fd, "a"), (stream) => stream.write("end"));
    expect(contentOf(path)).toBe("012abX6789end");
    expect(() => fs.fstatSync(fd)).toThrow("EBADF");
  });

  test("offsets go past 4 GiB", () =>
    using(open(file(), "w+b"), async (stream) => {
      await stream.seek(2 ** 33);
      await stream.write(bytes("far"));
      await stream.sync();
      expect([await stream.seek(-2, 2), textOf(await stream.read())]).toEqual([2 ** 33 + 1, "ar"]);
    }));

  test("an offset past 2^53 - 1 is refused, and the position stays", () =>
    using(open(file("ab"), "rb"), async (stream) => {
      await stream.read(1);
      for (const [offset, whence] of [
        [2 ** 53, 0],
        [Number.MAX_SAFE_INTEGER, 1],
      ])
        await failure(() => stream.seek(offset, whence));
      expect(await stream.tell()).toBe(1);
    }));

  linux("a file that reports size 0 is read whole", async () => {
    expect(textOf(await using(open("/proc/version", "rb"), (stream) => stream.read()))).toBe(
      contentOf("/proc/version"),
    );
  });

  test("a descriptor that stays open is left at the position", async () => {
    const path = file("abc");
    const fd = fs.openSync(path, "r+");
    await using(open(fd, "a", { closefd: false }), (stream) => stream.write("X"));
    fs.writeSync(fd, "Y");
    fs.closeSync(fd);
    expect(contentOf(path)).toBe("abcXY");
  });

  test("after a seek, the file is read as it is then", async () => {
    const path = file("a".repeat(3e6));
    await using(open(path, "rb"), async (stream) => {
      for (let count = 0; count < 10; count++) await stream.read(131072);
      await sleep(10);
      fs.writeFileSync(path, "b".repeat(3e6));
      const position = await stream.tell();
      await stream.seek(0, 2);
      await stream.seek(position);
      expect(textOf(await stream.read(200_000))).not.toContain("a");
    });
  });

  test("two appenders to a new file write one mark", async () => {
    const path = file();
    const streams = [
      await open(path, "a", { encoding: "utf-8-sig" }),
      await open(path, "a", { encoding: "utf-8-sig" }),
    ];
    for (const stream of streams) await stream.write("x");
    for (const stream of streams) await stream.close();
    expect(contentOf(path)).toBe("\ufeffxx");
  });

  linux.each(["/proc/filesystems", "/sys/devices/system/cpu/online"])(
    "%s, whose size is wrong, reads backwards",
    async (path) => {
      const forwards = await collect(lines(path));
      expect(forwards).not.toEqual([]);
      expect(await collect(lines(path, { reverse: true }))).toEqual(forwards.reverse());
    },
  );

  test("the trace of an error reaches the caller", async () => {
    async function loadConfig(path) {
      await using(await open(path), async function readConfig(stream) {
        await stream.read();
      });
    }
    expect((await failure(() => loadConfig(file()))).stack).toMatch(/^FileNotFoundError.*loadConfig/s);
    expect((await failure(() => loadConfig(file(Uint8Array.of(255))))).stack).toMatch(/^UnicodeDec.*readConfig/s);
  });

  test("a named pipe waits for its writer", async () => {
    const path = fifo();
    spawn("sh", ["-c", `(printf 'a\\r'; sleep 0.2; printf '\\nb') > ${path}`]);
    await using(open(path), async (stream) => {
      expect([stream.seekable(), await stream.readlines()]).toEqual([false, ["a\n", "b"]]);
      expect((await failure(() => stream.tell())).name).toBe("UnsupportedOperation");
    });
  });

  linux.each(["path", "descriptor"])("with blocking: false, a pipe by %s says that it would block", async (kind) => {
    const path = fifo();
    const writer = fs.openSync(path, "r+");
    await using(open(kind === "path" ? path : fs.openSync(path, "r"), { blocking: false }), async (stream) => {
      expect(await stream.buffer.raw.read(1)).toBe(null);
      fs.writeSync(writer, Buffer.from([0xc3]));
      expect(await failure(() => stream.readline())).toBeInstanceOf(layerio.BlockingIOError);
      fs.writeSync(writer, Buffer.from([0xa9, 10]));
      expect(await stream.readline()).toBe("é\n");
    });
    fs.closeSync(writer);
  });

  test("lines closes the file at the end, on break and on a throw", async () => {
    const before = openCount();
    await collect(lines(file("a\nb\n"), { mode: "rb" }));
    for await (const _ of lines(file("a\nb\n"))) break;
    await failure(() => collect(lines(file(Buffer.from([97, 10, 255])))));
    await failure(() => collect(lines(file("a"), { reverse: true, encoding: "hz" })));
    expect(openCount()).toBe(before);
    expect(() => lines(file("precious"), { mode: "w" })).toThrow(layerio.ValueError);
  });

  test("each open is published, and a new one can be seen before it happens", async () => {
    const [path, events] = [file(), []];
    const listener = (event) => events.push({ ...event, exists: fs.existsSync(path) });
    subscribe("layerio:open", listener);
    await using(open(path, "x"), () => {});
    unsubscribe("layerio:open", listener);
    const { O_WRONLY, O_CREAT, O_EXCL } = fs.constants;
    expect(events).toEqual([{ path, mode: "x", flags: O_WRONLY | O_CREAT | O_EXCL, exists: false }]);
  });
});

test("openCode reads bytes, until a hook takes over for good", () => {
  const path = file("code");
  expect(textOf(layerio.openCode(path).read())).toBe("code");
  layerio.setOpenCodeHook((name) => new layerio.BytesIO(bytes(name)));
  expect(textOf(layerio.openCode(path).read())).toBe(path);
  expect(() => layerio.setOpenCodeHook(() => {})).toThrow(layerio.ValueError);
});
