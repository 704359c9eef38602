// Descriptors that somebody else has used, for every system on which Node tells less of them than on Linux.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";

const text = (data) => Buffer.from(data).toString("latin1");

/**
 * The cases for the stack `io`, which make their files in `folder`. Unless the runtime `tellsOffsets`, what depends on
 * an offset that reading cannot find must be refused.
 */
export function descriptorCases(io, folder, tellsOffsets) {
  let count = 0;

  /** Calls `body` with a descriptor that has read or written `skip` bytes. Gives the file's content afterwards. */
  async function withUsed(content, flags, skip, body) {
    const path = join(fs.mkdtempSync(join(folder, "case")), String(++count));
    fs.writeFileSync(path, content, "latin1");
    const fd = fs.openSync(path, flags);
    if (typeof skip === "string") fs.writeSync(fd, skip);
    else if (skip > 0) fs.readSync(fd, Buffer.alloc(skip));
    try {
      await body(fd, path);
    } finally {
      fs.closeSync(fd);
    }
    return fs.readFileSync(path, "latin1");
  }

  async function using(opening, body) {
    const stream = await opening;
    try {
      return await body(stream);
    } finally {
      await stream.close();
    }
  }

  const borrow = (fd, mode, body, options) => using(io.open(fd, mode, { closefd: false, ...options }), body);
  const orRefused = (call) =>
    tellsOffsets ? call() : assert.rejects(async () => call(), { name: "UnsupportedOperation" });

  return {
    "reading goes on where the descriptor stands, in a file that repeats itself": () =>
      withUsed("same\n".repeat(300_000), "r", 5, (fd) =>
        borrow(fd, "r", async (stream) => {
          assert.deepEqual([await stream.tell(), (await stream.read()).length], [5, 1_499_995]);
          assert.deepEqual([await stream.seek(0), (await stream.read()).length], [0, 1_500_000]);
        }),
      ),

    "seek(0) goes back from the end": () =>
      withUsed("hello\n", "r", 6, (fd) =>
        borrow(fd, "rb", async (stream) => {
          await stream.seek(0);
          assert.equal(text(await stream.read()), "hello\n");
        }),
      ),

    "a relative seek counts from where the descriptor stands": () =>
      withUsed("0123456789", "r", 3, (fd) =>
        borrow(
          fd,
          "rb",
          async (raw) => {
            await raw.read(2);
            fs.readSync(fd, Buffer.alloc(1));
            assert.deepEqual([await raw.seek(-2, 1), text(await raw.read(2))], [4, "45"]);
          },
          { buffering: 0 },
        ),
      ),

    "the mark at the start rules the middle": () =>
      withUsed("\xff\xfea\0b\0", "r", 4, (fd) =>
        borrow(fd, "r", async (stream) => assert.equal(await stream.read(), "b")),
      ),

    async "a write after readline lands after that line"() {
      for (const mode of ["r+", "r+b"]) {
        const edit = async (stream) => {
          await stream.readline();
          await stream.write(mode === "r+" ? "CCC" : Buffer.from("CCC"));
        };
        assert.equal(await withUsed("aaa\nbbb\nccc\n", "r+", 4, (fd) => borrow(fd, mode, edit)), "aaa\nbbb\nCCC\n");
      }
    },

    async "truncate cuts at the position"() {
      const cut = (mode, check) =>
        withUsed("header;old text", "r+", 7, (fd) =>
          borrow(fd, mode, async (stream) => {
            await stream.write("ab");
            await check(() => stream.truncate());
          }),
        );
      assert.equal(await cut("r+", (call) => call()), "header;ab");
      assert.equal(await cut("w", orRefused), tellsOffsets ? "header;ab" : "header;abd text");
    },

    "truncate keeps the position": () =>
      withUsed("0123456789", "r+", 7, (fd) =>
        borrow(fd, "r+b", async (stream) => assert.deepEqual([await stream.truncate(2), await stream.tell()], [2, 7])),
      ),

    async "output stays in step with the descriptor's owner"() {
      for (const earlier of ["", "0"]) {
        const content = await withUsed("", "w", earlier, async (fd) => {
          await borrow(fd, "w", async (stream) => {
            await stream.write("a");
            await stream.flush();
            fs.writeSync(fd, "b");
            await stream.write("c");
            const check = async () => assert.equal(await stream.tell(), earlier.length + 3);
            await (earlier ? orRefused(check) : check());
          });
          fs.writeSync(fd, "d");
        });
        assert.equal(content, `${earlier}abcd`);
      }
    },

    "a descriptor that the stream has handed out may be moved": () =>
      withUsed("0123456789", "r", 0, (_fd, path) =>
        using(io.open(path, "rb", { buffering: 0 }), async (raw) => {
          fs.readSync(raw.fileno(), Buffer.alloc(4));
          assert.deepEqual([await raw.tell(), text(await raw.read(2))], [4, "45"]);
        }),
      ),

    async "appending follows the mark"() {
      const ways = [
        (_fd, path) => io.open(path, "a"),
        (_fd, path) => io.open(path, "a", { opener: (name, flags) => fs.openSync(name, flags) }),
        (fd) => io.open(fd, "a", { closefd: false }),
      ];
      for (const open of ways) {
        const append = (fd, path) => using(open(fd, path), (stream) => stream.write("b"));
        assert.equal(await withUsed("\xff\xfea\0", "r+", 0, append), "\xff\xfea\0b\0");
      }
    },

    async "a file that appends can be cut"() {
      const content = await withUsed("0123456789", "r", 0, (_fd, path) =>
        using(io.open(path, "a"), async (stream) => {
          await stream.write("a");
          assert.equal(await stream.tell(), 11);
          await stream.truncate(2);
          await stream.write("b");
        }),
      );
      assert.equal(content, "01b");
    },

    async "seek and tell notice that the descriptor has been closed"() {
      await withUsed("abc", "r", 0, async (_fd, path) => {
        const fd = fs.openSync(path, "r");
        await borrow(fd, "rb", async (stream) => {
          await stream.seek(1);
          fs.closeSync(fd);
          for (const call of [() => stream.tell(), () => stream.seek(2)]) {
            await assert.rejects(async () => call(), { code: "EBADF" });
          }
        });
      });
    },

    ...(io.AsyncFileIO && {
      "a FileHandle is left at the position": () =>
        withUsed("a\nb\nc\n", "r", 0, async (_fd, path) => {
          const handle = await fs.promises.open(path);
          await handle.read(Buffer.alloc(2));
          await using(io.wrap(handle, "r", { closeInner: false }), (stream) =>
            orRefused(async () => assert.equal(await stream.readline(), "b\n")),
          );
          assert.equal(text(await handle.readFile()), tellsOffsets ? "c\n" : "b\nc\n");
          await handle.close();
        }),
    }),
  };
}
