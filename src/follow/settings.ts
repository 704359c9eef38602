import type { Encoding } from "../codecs/encoding.js";
import type { LayerOptions, TextOptions } from "../engine/types.js";
import type { AsyncFileOptions } from "../files/async-file-io.js";

/** What all parts of one follower go by. */
export interface Settings extends Pick<AsyncFileOptions, "opener" | "blocking"> {
  /** The live file, as it is opened. */
  readonly file: string | Uint8Array;
  /** Its absolute path. */
  readonly path: string;
  readonly label: string;
  readonly encoding: Encoding;
  readonly text: TextOptions & LayerOptions;
  readonly waitsForFile: boolean;
  readonly signal: AbortSignal;
}
