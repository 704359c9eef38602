export { AsyncAwkwardIO } from "../testing/async-awkward-io.js";
export { AwkwardIO, type AwkwardOptions, type RawCall } from "../testing/awkward-io.js";
export { type CheckOptions, checkAsyncRawStream, checkRawStream } from "../testing/check.js";
