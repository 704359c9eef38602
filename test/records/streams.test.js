import { BytesIO, StringIO } from "layerio";
import { MultiplexedIO, pack, Struct, StructError } from "layerio/struct";
import { describe, expect, test } from "vitest";
import { bytes, collect, failure, file, hex, textOf, using } from "../support/helpers.js";
import { bufferedStacks } from "../support/stacks.js";

describe.each(bufferedStacks)("$name", ({ open, wrap, RecordIOWrapper, AwkwardIO }) => {
  test("records are written, found by index and iterated", async () => {
    const rows = Array.from({ length: 2000 }, (_, index) => [index, -index, index / 2]);
    await using(new RecordIOWrapper(await open(file(), "w+b"), "<Ihd"), async (records) => {
      for (const row of rows) await records.write(...row);
      expect([await records.tell(), await records.seek(-2, 2), await records.read(), await records.seek(1)]).toEqual([
        2000,
        1998,
        rows[1998],
        1,
      ]);
      expect(await collect(records)).toEqual(rows.slice(1));
      expect(await records.read()).toBe(null);
    });
  });

  test("a record stream forwards to its file", async () => {
    const path = file();
    await using(new RecordIOWrapper(await open(path, "wb"), "<H"), async (records) => {
      await records.write(1);
      await records.sync();
      expect([records.name, records.mode, records.path, (await records.stat()).size]).toEqual([path, "wb", path, 2]);
    });
  });

  test("a cut record stays unread", async () => {
    const buffer = await open(file(hex("0100 02")), "rb");
    await using(new RecordIOWrapper(buffer, new Struct("<H", ["id"])), async (records) => {
      expect(await records.read()).toEqual({ id: 1 });
      expect(await failure(() => records.read())).toBeInstanceOf(StructError);
      expect(await buffer.read()).toEqual(hex("02"));
    });
    expect(buffer.closed).toBe(true);
  });

  test("wrappers and direct reads take turns on a pipe", async () => {
    const buffer = wrap(
      new AwkwardIO(Buffer.concat([pack("<H", 1), bytes("line\n"), pack(">I", 2), pack("<H", 3)]), { seekable: false }),
      "rb",
    );
    const [short, long] = ["<H", ">I"].map((format) => new RecordIOWrapper(buffer, format, { closeInner: false }));
    expect([
      await short.read(),
      textOf(await buffer.readline()),
      await long.read(),
      await long.close(),
      await short.read(),
    ]).toEqual([[1], "line\n", [2], undefined, [3]]);
    expect((await failure(() => long.read())).code).toBe("ERR_STREAM_CLOSED");
  });

  test("positions count from the end of a header", async () => {
    const buffer = new BytesIO(hex("ff 0100 0200"));
    const records = new RecordIOWrapper(buffer, "<H", { start: 1 });
    expect(await failure(() => records.tell())).toBeInstanceOf(StructError);
    expect([await records.seek(1), await records.read(), await records.tell()]).toEqual([1, [2], 2]);
  });

  test("MultiplexedIO takes turns, but not for a call that fails", async () => {
    const buffer = new BytesIO();
    const both = new MultiplexedIO(new RecordIOWrapper(buffer, "<B"), new RecordIOWrapper(buffer, ">HH"));
    await both.write(1);
    expect(await failure(() => both.write(2))).toBeInstanceOf(StructError);
    await both.write(2, 3);
    buffer.seek(0);
    expect([await both.read(), await both.read(), await both.read()]).toEqual([[1], [2, 3], null]);
    await both.close();
    expect([both.closed, buffer.closed]).toEqual([true, true]);
  });

  test("text, raw streams and empty records are refused", () => {
    for (const stream of [new StringIO(), new AwkwardIO()])
      expect(() => new RecordIOWrapper(stream, "<H")).toThrow(TypeError);
    expect(() => new RecordIOWrapper(new BytesIO(), "0s")).toThrow(StructError);
  });
});
