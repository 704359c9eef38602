// Both stacks behind one set of names. A test awaits every call, and so is written once.
import * as sync from "layerio";
import * as async from "layerio/async";
import { AsyncGzipFile, GzipFile, openGzip, openGzipAsync } from "layerio/gzip";
import { AsyncRecordIOWrapper, RecordIOWrapper } from "layerio/struct";
import { AsyncAwkwardIO, AwkwardIO } from "layerio/testing";

const twins = Object.entries(async).filter(([name]) => name.startsWith("Async"));

export const syncStack = { ...sync, name: "sync", entry: "layerio", AwkwardIO, GzipFile, openGzip, RecordIOWrapper };

export const asyncStack = {
  ...async,
  ...Object.fromEntries(twins.map(([name, type]) => [name.slice("Async".length), type])),
  name: "async",
  entry: "layerio/async",
  AwkwardIO: AsyncAwkwardIO,
  GzipFile: AsyncGzipFile,
  openGzip: openGzipAsync,
  RecordIOWrapper: AsyncRecordIOWrapper,
};

export const stacks = [syncStack, asyncStack];

/** Each stack with a buffer of each awkward size. `open` takes that size unless the test names one. */
export const bufferedStacks = stacks.flatMap((stack) =>
  [2, 3, -1].map((buffering) => ({
    ...stack,
    name: `${stack.name}, buffering ${buffering}`,
    open: (file, mode, options) => stack.open(file, mode, { buffering, ...options }),
  })),
);
