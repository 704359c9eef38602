export type { StructFields, StructRecord, StructValue } from "../records/format-types.js";
export { calcsize, iterUnpack, pack, packInto, unpack, unpackFrom } from "../records/functions.js";
export { Struct } from "../records/struct.js";
export { StructError } from "../records/struct-error.js";
