import { describe, expect, test } from "vitest";
import { descriptorCases } from "../runtimes/descriptor-cases.mjs";
import { node, shell } from "../support/child.js";
import { bytesOf, contentOf, file, hex, newDirectory, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { PERMISSION_FLAG } from "./support.js";

const AS_MACOS = 'Object.defineProperty(process, "platform", { value: "darwin" });';

/** Takes every descriptor that is left. */
const HOG = 'try { for (let count = 0; count < 100; count++) hogs.push(fs.openSync("/dev/null")); } catch {}';

test.each([
  ["as on macOS", AS_MACOS, () => "", true],
  [
    "under the permission model",
    "",
    (folder) =>
      `${PERMISSION_FLAG} --no-warnings --allow-fs-read=${process.cwd()} --allow-fs-read=${folder} --allow-fs-write=${folder}`,
    false,
  ],
])("used descriptors %s", async (_name, prelude, flags, tellsOffsets) => {
  const folder = newDirectory();
  const source = `${prelude}
    const { descriptorCases } = await import("./test/runtimes/descriptor-cases.mjs");
    for (const entry of ["layerio", "layerio/async"]) {
      for (const [name, body] of Object.entries(descriptorCases(await import(entry), "${folder}", ${tellsOffsets}))) {
        await body().catch((error) => console.log(entry, name, error));
      }
    }
    console.log("done");`;
  expect(await shell(node("node:os", source, flags(folder)))).toEqual({ code: 0, stdout: "done\n", stderr: "" });
});

describe.each(stacks)("$name", (io) => {
  const { entry, open } = io;
  test.each(Object.entries(descriptorCases(io, newDirectory(), true)))("%s", (_name, body) => body());

  test("with no descriptor to spare, a write lands in its place, and a mark is not overlooked", async () => {
    const [path, marked] = [file("aaa\nbbb\nccc\n"), file(hex("ff fe 61 00"))];
    const source = `const [fd, log, hogs] = [fs.openSync("${path}", "r+"), fs.openSync("${marked}", "a"), []];
      fs.readSync(fd, Buffer.alloc(4));
      console.log("begun");
      ${HOG}
      const [stream, appender] = [await io.open(fd, "r+"), await io.open(log, "a")];
      await stream.readline();
      await stream.write("CCC");
      try { await appender.write("x"); } catch (error) { console.log(error.code); }
      await stream.close();
      await appender.write("b");`;
    const { stdout } = await shell(`ulimit -n 64; ${node(entry, source)}`);
    expect([stdout, contentOf(path)]).toEqual(["begun\nEMFILE\n", "aaa\nbbb\nCCC\n"]);
    expect(bytesOf(marked)).toEqual(hex("ff fe 61 00 62 00"));
  });

  test("appending takes no mark from another file that now has the name", async () => {
    const [named, real] = [file(hex("ff fe 61 00")), file("a")];
    const source = `Object.defineProperty(process, "platform", { value: "win32" });
      const { open } = await import("${entry}");
      const stream = await open("${named}", "a", { opener: (_path, flags) => fs.openSync("${real}", flags) });
      await stream.write("b");`;
    await shell(node("node:os", source));
    expect(contentOf(real)).toBe("ab");
  });

  test("tell counts what has gone to a device", () =>
    using(open("/dev/null", "wb", { buffering: 0 }), async (raw) => {
      await raw.write(new Uint8Array(3));
      expect(await raw.tell()).toBe(3);
    }));
});

test("a collected stream spares a file whose inode number differs only past 2^53", async () => {
  const source = `const { fstatSync } = fs;
    let ino = 2n ** 60n;
    fs.fstatSync = (fd, options) => Object.assign(fstatSync(fd, options), { ino: options?.bigint ? ino : Number(ino) });
    const fd = fs.openSync("${file("")}");
    io.open(fd, "rb", { buffering: 0 });
    fs.closeSync(fd);
    ino++;
    const other = fs.openSync("${file("other")}");
    const timer = setInterval(gc, 5);
    await new Promise((resolve) => process.on("warning", resolve));
    clearInterval(timer);
    console.log(other === fd, fs.readFileSync(other, "utf8"));`;
  expect((await shell(node("layerio", source, "--expose-gc"))).stdout).toBe("true other\n");
});
