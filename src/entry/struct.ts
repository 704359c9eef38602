export { AsyncRecordIOWrapper } from "../records/async-record-io.js";
export type { StructFields, StructRecord, StructValue } from "../records/format-types.js";
export { calcsize, iterUnpack, pack, packInto, unpack, unpackFrom } from "../records/functions.js";
export { MultiplexedIO } from "../records/multiplexed-io.js";
export { RecordIOWrapper } from "../records/record-io.js";
export type { RecordOptions } from "../records/record-stream.js";
export { Struct } from "../records/struct.js";
export { StructError } from "../records/struct-error.js";
