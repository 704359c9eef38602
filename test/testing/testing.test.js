import { BytesIO, FileIO } from "layerio";
import { AsyncFileIO } from "layerio/async";
import { AsyncAwkwardIO, AwkwardIO, checkAsyncRawStream, checkRawStream } from "layerio/testing";
import { expect, test } from "vitest";
import { bytes, file } from "../support/helpers.js";

const content = bytes("the content of every new stream");

test("our own raw streams pass the checker", async () => {
  const awkward = { readSize: 3, writeSize: 2, blockOn: ({ number }) => number % 3 === 0 };
  const options = { content, written: (stream) => stream.getvalue() };
  expect([
    checkRawStream(() => new FileIO(file(content), "r+"), { content }),
    checkRawStream(() => new AwkwardIO(content, awkward), options),
    await checkAsyncRawStream(() => AsyncFileIO.open(file(content), "r+"), { content }),
    await checkAsyncRawStream(() => new AsyncAwkwardIO(content, { ...awkward, seekable: false }), options),
  ]).toEqual(Array(4).fill(undefined));
});

test.each([
  [
    "outside the target",
    {
      readinto(target) {
        return BytesIO.prototype.readinto.call(this, new Uint8Array(target.buffer, 0, target.length));
      },
    },
  ],
  ["must return a count", { readinto: () => undefined }],
  ["and no end", { readinto: (target) => target.length }],
  [
    "seek(0, 2) returned 0",
    {
      seek(offset) {
        return BytesIO.prototype.seek.call(this, offset);
      },
    },
  ],
  [
    "what was read back",
    {
      write(data) {
        return BytesIO.prototype.write.call(this, data.toReversed());
      },
    },
  ],
  ["closed is still false", { close() {} }],
])("the checker finds: %s", (problem, methods) => {
  expect(() => checkRawStream(() => Object.assign(new BytesIO(content), methods), { content })).toThrow(problem);
});
