// Files of many buffers, so that calls cross refills and take the fast paths, which small inputs never reach.
import fc from "fast-check";
import { encode, StringIO } from "layerio";
import { describe, expect, test } from "vitest";
import { file, runs, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

/** About a megabyte of lines, in stretches that are plain, mixed, or hold one line longer than a piece. */
function makeLines(wide, ends) {
  return Array.from({ length: 16_000 }, (_, index) => {
    const stretch = index >>> 11;
    const body = `${index} ${(stretch % 2 && index % 3 ? wide : "ab").repeat(index % 3001 === 3000 ? 30_000 : index % 37)}`;
    return body + ends[stretch % 3 === 2 ? index % ends.length : 0];
  });
}

const FILES = [
  ["utf-8", "é😀", ["\n"]],
  ["utf-8-sig", "上", ["\n", "\r\n", "\r"]],
  ["utf-16", "é😀", ["\r\n", "\n"]],
  ["cp932", "表", ["\r\n"]],
  [null, "é", ["\n"]],
];

const steps = fc.array(fc.tuple(fc.constantFrom("iterate", "readline", "readlines", "read", "seek"), fc.nat(16_000)), {
  minLength: 8,
  maxLength: 16,
});

/** Stretches of equal lines. 上 and Ċ have the low byte of a line feed. */
const stretches = fc.array(
  fc.tuple(fc.constantFrom("", "a", "上", "aĊ😀", "\0"), fc.constantFrom(1, 15, 31, 63, 64, 2000), fc.nat(70_000)),
  { minLength: 1, maxLength: 5 },
);

describe.each(stacks)("$name", ({ open }) => {
  test("two loops and readline take turns on lines of any density", () => {
    const property = fc.asyncProperty(stretches, fc.constantFrom(null, "", "\n"), (parts, newline) => {
      const wanted = parts.flatMap(([unit, repeats, size]) => {
        const line = `${unit.repeat(repeats)}\n`;
        return Array(Math.ceil(size / line.length)).fill(line);
      });
      return using(open(file(wanted.join("")), { encoding: "utf-8", newline }), async (stream) => {
        const [whole, bare] = [stream.lines({ keepEnds: true }), stream.lines()];
        for (const [index, expected] of wanted.entries()) {
          let line;
          if (index % 101 === 100) line = await stream.readline();
          else line = index % 7 === 6 ? `${(await bare.next()).value}\n` : (await whole.next()).value;
          if (line !== expected) expect(line, `line ${index}`).toBe(expected);
        }
        expect((await whole.next()).done).toBe(true);
      });
    });
    return fc.assert(property, runs(15));
  });

  test.each(FILES)("lines, reads and seeks agree on the position in %s", (encoding, wide, ends) => {
    const stored = makeLines(wide, ends);
    const wanted = stored.map((line) => line.replace(/\r\n?$/, "\n"));
    const markLength = encode("", encoding ?? "utf-8").length;
    const offsets = [markLength];
    for (const line of stored) offsets.push(offsets.at(-1) + encode(line, encoding ?? "utf-8").length - markLength);
    const path = file(encode(stored.join(""), encoding ?? "utf-8"));
    const sizeOf = (text) => (encoding ? [...text].length : Buffer.byteLength(text));

    async function take(stream, method, expected) {
      const text = expected.join("");
      if (method === "read") return textOf(await stream.read(sizeOf(text)));
      if (method === "readlines") return (await stream.readlines(sizeOf(text) - 1)).map(textOf).join("");
      const lines = [];
      if (method === "readline") while (lines.length < expected.length) lines.push(await stream.readline());
      else for await (const line of stream) if (lines.push(line) === expected.length) break;
      return lines.map(textOf).join("");
    }

    const property = fc.asyncProperty(steps, (calls) =>
      using(open(path, encoding ? "r" : "rb", { encoding }), async (stream) => {
        let index = 0;
        for (const [method, number] of calls) {
          if (method === "seek" || index === wanted.length) {
            index = number;
            await stream.seek(offsets[index]);
          } else {
            const expected = wanted.slice(index, index + 1 + (number >>> 2));
            expect((await take(stream, method, expected)) === expected.join(""), `${method} at ${index}`).toBe(true);
            index += expected.length;
          }
          if (number % 2) expect(await stream.tell()).toBe(offsets[index]);
        }
      }),
    );
    return fc.assert(property, runs(8));
  });

  test("small files that are open together never see each other's bytes", async () => {
    const contents = Array.from({ length: 6 }, (_, index) => `${String(index).repeat(50)}\n`.repeat(3));
    const paths = contents.map((content) => file(content));
    let previous = null;
    for (const [index, path] of [...paths.entries(), ...paths.entries()]) {
      const stream = await open(path, index % 3 ? "r" : "rb");
      const head = await stream.readline();
      if (previous) {
        const rest = await using(previous.stream, (older) => older.read());
        expect(textOf(previous.head) + textOf(rest)).toBe(previous.content);
      }
      previous = { stream, head, content: contents[index] };
    }
    await previous.stream.close();
  });

  test.each(["r", "rb"])("a stream (%s) with text in hand stops when the file under it is closed", async (mode) => {
    const stream = await open(file("line\n".repeat(1000)), mode);
    const lines = stream.lines();
    for (let count = 0; count < 3; count++) await lines.next();
    await (stream.buffer ?? stream).raw.close();
    await expect(async () => lines.next()).rejects.toMatchObject({ code: "ERR_STREAM_CLOSED" });
  });
});

test("a StringIO takes rows of overwrites between other calls", () => {
  const character = fc.constantFrom("a", "\n", "é", "😀", "\ud83d", "\ude00");
  const call = fc.tuple(
    fc.constantFrom(...Array(12).fill("write"), "read", "append", "truncate"),
    fc.nat(5000),
    fc.array(character, { minLength: 1, maxLength: 4 }),
  );
  const property = fc.property(fc.array(call, { minLength: 100, maxLength: 200 }), (calls) => {
    const model = [..."ab😀".repeat(1000)];
    const stream = new StringIO(model.join(""));
    for (const [name, place, characters] of calls) {
      const position = stream.seek(name === "append" ? model.length : place % model.length);
      if (name === "read") {
        expect(stream.read(9)).toBe(model.slice(position, position + 9).join(""));
      } else if (name === "truncate") {
        model.length = stream.truncate(model.length - characters.length);
      } else {
        const text = characters.join("");
        model.splice(position, stream.write(text), ...text);
      }
    }
    expect([stream.getvalue(), stream.seek(0, 2)]).toEqual([model.join(""), model.length]);
  });
  fc.assert(property, runs(100));
});
