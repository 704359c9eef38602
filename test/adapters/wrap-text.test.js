import fc from "fast-check";
import { BytesIO, encode, LookupError, toReadableStream, wrapAsync, wrapTextAsync } from "layerio/web";
import { expect, test } from "vitest";
import { bytes, chunksOf, collect, failure, runs, sleep } from "../support/helpers.js";

const chunked = (content, size) => ReadableStream.from(chunksOf(content, size));
const sources = [chunked, (content, size) => new Response(chunked(content, size)), (content) => new Blob([content])];

const calls = [
  (stream) => stream.readline(),
  (stream) => stream.readline(2),
  (stream) => stream.read(3),
  (stream) => stream.read(),
  (stream) => stream.readlines(4),
  (stream) => stream.tell(),
  (stream) => stream.seek(0),
  (stream) => stream.write("x"),
  (stream) => stream.lines({ delimiter: "é" }).next(),
  (stream) => collect(stream.lines({ reverse: true })),
  (stream) => stream.encoding,
];

test("every call gives what it gives through wrapAsync", () => {
  const piece = fc.constantFrom("a", "é", "😀", "\r", "\n", "\r\n", "\ufeff");
  const encoding = fc.constantFrom("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le");
  const options = fc.record(
    {
      errors: fc.constantFrom("strict", "replace", "surrogateescape"),
      newline: fc.constantFrom(null, "", "\r\n"),
      maxLineLength: fc.constant(5),
    },
    { requiredKeys: [] },
  );
  const scenario = fc.record({
    text: fc.string({ unit: piece, size: "medium" }),
    encoding,
    isNamed: fc.boolean(),
    damage: fc.option(fc.nat(40), { freq: 2 }),
    size: fc.integer({ min: 1, max: 9 }),
    source: fc.constantFrom(...sources),
    options,
    script: fc.array(fc.constantFrom(...calls), { minLength: 3 }),
  });
  return fc.assert(
    fc.asyncProperty(scenario, async ({ text, encoding, isNamed, damage, size, source, options, script }) => {
      const content = encode(text, encoding);
      if (damage !== null) content[damage] = 0xdc;
      const [found, wanted] = [[], []];
      for (const [wrap, results] of [
        [wrapTextAsync, found],
        [wrapAsync, wanted],
      ]) {
        const stream = wrap(source(content, size), { ...options, encoding: isNamed ? encoding : undefined });
        for (const call of script) {
          results.push(await (async () => call(stream))().catch(({ name, code, offset }) => [name, code, offset]));
        }
        await stream.close();
      }
      expect(found).toEqual(wanted);
    }),
    runs(600),
  );
});

test.each(["UTF-8", "utf8", "u8", "UTF_16LE", "ucs2", "UTF-16BE", "utf32"])(
  "%s is a name it knows",
  async (encoding) => {
    expect(await wrapTextAsync(encode("é😀", encoding), { encoding }).read()).toBe("é😀");
  },
);

test.each([
  [{ encoding: "cp1252" }, LookupError, /not "cp1252": use wrapAsync/],
  [{ encoding: "utf-7" }, LookupError, /use wrapAsync/],
  [{ encoding: 8 }, TypeError, /encoding must be a string/],
  [{ errors: "replaced" }, LookupError, /unknown error handler/],
  [{ buffering: 1 }, TypeError, /no option "buffering"/],
  [{ maxLineLength: 0 }, Error, /maxLineLength/],
  ["rb", TypeError, /options of wrapTextAsync/],
])("%j is refused, and the body is left alone", async (options, type, message) => {
  const response = new Response("kept");
  const error = await failure(() => wrapTextAsync(response, options));
  expect([error, error.message]).toEqual([expect.any(type), expect.stringMatching(message)]);
  expect(await response.text()).toBe("kept");
});

test.each([[null], ["text"], [new BytesIO()], [[bytes("a")]], [Promise.resolve()], [new WritableStream()]])(
  "%o is no source for it",
  (source) => {
    expect(() => wrapTextAsync(source)).toThrow(/must be a Response, a ReadableStream, a Blob or bytes/);
  },
);

test.each(sources)("detach gives the bytes that were not read (%#)", async (source) => {
  const stream = wrapTextAsync(source(bytes("head\nbody\né"), 7));
  expect(await stream.readline()).toBe("head\n");
  expect(await wrapAsync(await stream.detach(), "rb").read()).toEqual(bytes("body\né"));
});

test.each([true, false])("closeInner: %s decides whether close cancels the source", async (closeInner) => {
  let wasCancelled = false;
  const source = new ReadableStream({
    cancel() {
      wasCancelled = true;
    },
  });
  await wrapTextAsync(source, { closeInner }).close();
  expect([wasCancelled, source.locked]).toEqual([closeInner, false]);
});

test("an aborted read consumes nothing", async () => {
  const { readable, writable } = new TransformStream();
  const [stream, writer] = [wrapTextAsync(readable), writable.getWriter()];
  void writer.write(Uint8Array.of(97, 0xc3));
  const error = await failure(() => stream.readline({ signal: AbortSignal.timeout(5) }));
  void writer.write(Uint8Array.of(0xa9, 10));
  expect([error.name, await stream.readline()]).toEqual(["TimeoutError", "aé\n"]);
});

test("an endless source is read only as far as is asked", async () => {
  let pulls = 0;
  const pull = (controller) => controller.enqueue(bytes(`${++pulls}\n`));
  const reader = toReadableStream(wrapTextAsync(new ReadableStream({ pull }))).getReader();
  expect((await reader.read()).value).toBe("1\n");
  await sleep(10);
  expect(pulls).toBeLessThan(5);
  await reader.cancel();
});
