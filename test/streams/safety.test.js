// Disposal after a failure, answers that are no count, and what shows on public objects.
import { readFileSync } from "node:fs";
import { lookupCodec, OSError, RawIOBase } from "layerio";
import { iterUnpack, MultiplexedIO } from "layerio/struct";
import { describe, expect, test } from "vitest";
import { bytes, failure, file } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", (io) => {
  const { wrap, AwkwardIO } = io;
  const dispose = (stream) => stream[io.name === "sync" ? Symbol.dispose : Symbol.asyncDispose]();
  const full = (options) => new AwkwardIO(null, { failOn: ({ method }) => method === "write", ...options });
  const WRITERS = {
    text: [() => wrap(full(), "w"), "a"],
    bytes: [() => wrap(full(), "wb"), bytes("a")],
    "a pair": [() => wrap(full({ seekable: false }), "r+b"), bytes("a")],
    "text on a pair": [() => wrap(full({ seekable: false }), "r+"), "a"],
    gzip: [() => new io.GzipFile(full(), "wb"), bytes("a")],
    records: [() => new io.RecordIOWrapper(wrap(full(), "wb"), "B"), 1],
    multiplexed: [() => new MultiplexedIO(new io.RecordIOWrapper(wrap(full(), "wb"), "B")), 1],
  };

  describe.each(Object.entries(WRITERS))("disposal of %s", (_, [make, item]) => {
    async function failed() {
      const stream = make();
      await stream.write(item);
      expect((await failure(() => stream.flush())).code).toBe("EIO");
      return stream;
    }

    test("is quiet about what the last call threw, but close is not", async () => {
      const [disposed, closed] = [await failed(), await failed()];
      await dispose(disposed);
      expect([disposed.closed, (await failure(() => closed.close())).code]).toEqual([true, "EIO"]);
    });

    test("throws where the caller has not been told of the loss", async () => {
      const [fresh, writtenAgain] = [make(), await failed()];
      for (const stream of [fresh, writtenAgain]) {
        await stream.write(item);
        expect((await failure(() => dispose(stream))).code).toBe("EIO");
      }
    });
  });

  test("disposal throws a failure of another kind than the last", async () => {
    const stream = wrap(full(), "w", { encoding: "ascii" });
    await stream.write("a");
    await failure(() => stream.write("é"));
    expect((await failure(() => dispose(stream))).code).toBe("EIO");
  });

  test.each(["rb", "r"])("a readinto that returns bytes is refused (%s)", async (mode) => {
    const error = await failure(() => wrap({ readinto: (target) => target }, mode).read(1));
    expect([error instanceof OSError, error.message]).toEqual([true, expect.stringContaining("must return a count")]);
  });

  test("no internal member shows on a public object", async () => {
    const isPlatform = (level) =>
      [Object.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values()))].includes(level);
    const membersOf = (level) =>
      level === null || isPlatform(level)
        ? []
        : [...Object.getOwnPropertyNames(level), ...membersOf(Object.getPrototypeOf(level))];
    const known = new Set([
      ...readFileSync("test/package/public-names.txt", "utf8").split(/\s+/),
      "constructor",
      "next",
      "return",
    ]);
    const text = await io.open(file("a"));
    const records = new io.RecordIOWrapper(text.buffer, "B");
    const objects = [
      ...[
        text,
        text.buffer,
        text.buffer.raw,
        records,
        wrap([], "rb").raw,
        wrap(full({ seekable: false }), "r+b"),
        io.section(text.buffer, 0).raw,
      ],
      ...[
        text.lines(),
        text.chunks(),
        text.batches?.(),
        io.lines(text.name),
        records[Symbol.iterator]?.(),
        iterUnpack("B", bytes("a")),
      ],
      ...[lookupCodec("utf-16").incrementaldecoder(), lookupCodec("utf-16").incrementalencoder()],
    ];
    expect(objects.flatMap((object) => membersOf(object ?? null)).filter((name) => !known.has(name))).toEqual([]);
    await text.close();
  });
});

test("a subclass that cannot put data back hands it over with the error", () => {
  const pieces = [Uint8Array.of(97), Uint8Array.of(98)];
  class Dying extends RawIOBase {
    readable() {
      return true;
    }

    readinto(target) {
      if (pieces.length === 0) throw new Error("gone");
      target.set(pieces.shift());
      return 1;
    }
  }
  expect(() => new Dying().readline()).toThrow(
    expect.objectContaining({ message: "gone", partial: Uint8Array.of(97, 98) }),
  );
});
