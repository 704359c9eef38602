import { brand } from "../brand.js";

/** A format is malformed, or values or bytes do not fit it. Nothing was written. */
export class StructError extends Error {
  override name = "StructError";
  /** A stable name for the kind of failure. */
  readonly code: string = "ERR_STRUCT";
}
brand(StructError, "StructError");
