// Compression against the programs gzip, pigz, zstd, brotli, bzip2, xz, zip and unzip. zstd needs Node 22.15.
import { execFileSync, spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { drain, formats, hasZstd, noise, numberedLines } from "../compression/formats.js";
import { node, shell } from "../support/child.js";
import { bytes, bytesOf, failure, file, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const TEXT = `${numberedLines(60000).join("\n")}\n`;
const SMALL = TEXT.slice(0, 150);

const run = (command, input) => execFileSync("sh", ["-c", command], { input, maxBuffer: 1e8 });
const usable = (rows) => rows.filter(([compression]) => compression !== "zstd" || hasZstd);

/** A format, and a command that makes it from a file. */
const PACKERS = usable([
  ["gzip", "gzip -c"],
  ["gzip", "pigz -c --comment remark --independent"],
  ["gzip", "pigz -c -0 --rsyncable"],
  ["zstd", "zstd -qc"],
  ["zstd", "zstd -qc --fast=5 --no-check --no-content-size --long=27"],
  ["zstd", "pzstd -qc -p 2"],
  ["brotli", "brotli -c -q 4"],
  ["brotli", "brotli -c -q 0 -w 10"],
]);

/** A format, the program that reads it, and levels. */
const UNPACKERS = usable([
  ["gzip", "gzip", [0, 9]],
  ["gzip", "pigz", [1, undefined]],
  ["zstd", "zstd", [1, undefined, 12]],
  ["brotli", "brotli", [0, undefined]],
]);

const bombs = {};

describe.each(stacks)("$name", ({ entry, open, wrap, readText, writeText, AwkwardIO }) => {
  /** A command that copies the data of its stdin to its stdout. */
  const cat = (compression) =>
    node(
      entry,
      `await io.copy(await io.open(0, "rb", { compression: "${compression}" }), io.stdout.buffer);
      await io.stdout.flush();`,
    );

  test.each(PACKERS)("reads the %s of `%s`, twice in a row", async (compression, command) => {
    const packed = run(`${command} "${file(TEXT)}"`);
    const path = file(Buffer.concat([packed, packed]));
    const asked = compression === "brotli" ? compression : "auto";
    expect((await readText(path, { compression: asked })) === TEXT + TEXT).toBe(true);
  });

  test.each(UNPACKERS)("writes %s that %s reads, at the levels %j", async (compression, program, levels) => {
    for (const level of levels) {
      const path = file();
      await writeText(path, TEXT, { compression, level });
      // The brotli program reads only one stream.
      const more = compression === "brotli" ? "" : "appended";
      if (more) await writeText(path, more, { compression, level, append: true });
      expect(textOf(run(`${program} -dc`, bytesOf(path))) === TEXT + more).toBe(true);
    }
  });

  test("gzip is one member, at most 1% larger than zlib's", async () => {
    const path = `${file()}.gz`;
    await writeText(path, TEXT, { compression: "auto" });
    const lastMemberBytes = Buffer.from(bytesOf(path).subarray(-4)).readUInt32LE();
    expect(lastMemberBytes).toBe(bytes(TEXT).length);
    expect(bytesOf(path).length).toBeLessThan(gzipSync(TEXT).length * 1.01);
  });

  test.each(
    usable([
      ["gzip", "gzip"],
      ["gzip", "pigz"],
      ["zstd", "zstd"],
      ["brotli", "brotli"],
    ]),
  )("%s from %s, cut at every byte, gives no less than the program, then an error", async (compression, program) => {
    const whole = run(`${program} -c "${file(SMALL)}"`);
    for (let length = 1; length < whole.length; length++) {
      const cut = whole.subarray(0, length);
      const { data, error } = await using(open(file(cut), "rb", { compression }), drain);
      const theirs = spawnSync(program, ["-dc"], { input: cut }).stdout;
      expect([error?.code, bytes(data), data.length >= theirs.length]).toEqual([
        `ERR_${compression.toUpperCase()}_TRUNCATED`,
        bytes(SMALL).subarray(0, data.length),
        true,
      ]);
    }
  });

  test.each(formats)("a long frame of $compression on a pipe gives all that comes before damage", async (format) => {
    // Longer than what is kept of a pipe.
    const long = noise(5 << 20);
    const raw = new AwkwardIO(Buffer.concat([format.packUnfinished(long), Buffer.alloc(99, 255)]), { seekable: false });
    const { data, error } = await drain(wrap(raw, "rb", { compression: format.compression }));
    expect([data.equals(long), error.code]).toEqual([true, `ERR_BAD_${format.compression.toUpperCase()}`]);
  });

  test.each(
    usable([
      ["gzip", "gzip -6"],
      ["zstd", "zstd -q"],
      ["brotli", "brotli -q 2 -w 22"],
    ]),
  )("a thousandfold expansion of %s needs less than 150 MB", async (compression, command) => {
    bombs[compression] ??= run(`head -c 250000000 /dev/zero | ${command}`);
    const frame = bombs[compression];
    expect(frame.length).toBeLessThan(25e4);
    const source = `const stream = await io.open(0, "rb", { compression: "${compression}" });
      const target = new Uint8Array(65536);
      let total = 0;
      for (let count = 1; count > 0; total += count) count = await stream.readinto1(target);
      // maxRSS would begin at the size of the test's own process.
      console.log(total, /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1] < 150000);`;
    const reader = node(entry, source, "--max-old-space-size=32");
    const outcome = await shell(`cat "${file(Buffer.concat([frame, frame]))}" | ${reader}`);
    expect(outcome).toEqual({ code: 0, stdout: "500000000 true\n", stderr: "" });
  });

  describe("the remedy", () => {
    /** Runs the command at the end of the message of `error`. */
    function follow(error, path, program) {
      const [, command] = error.message.split("and run: ");
      return shell(command.replace("FILE", `"${path}"`).replace("node PROGRAM", () => program));
    }

    test.each([".bz2", ".xz", ".zip"])("for %s writes the file, and reads it", async (ending) => {
      const [path, auto] = [file() + ending, { compression: "auto" }];
      const writer = node(entry, `await io.stdout.write("café\\n");`);
      expect((await follow(await failure(() => writeText(path, "", auto)), path, writer)).code).toBe(0);
      const outcome = await follow(await failure(() => readText(path, auto)), path, cat("auto"));
      expect(outcome).toEqual({ code: 0, stdout: "café\n", stderr: "" });
    });

    test.skipIf(!hasZstd)("for a very large window of zstd reads the file", async () => {
      const path = file(run("zstd -qc --long=30", "far"));
      const outcome = await follow(await failure(() => readText(path, { compression: "auto" })), path, cat("auto"));
      expect(outcome).toEqual({ code: 0, stdout: "far", stderr: "" });
    });
  });
});
