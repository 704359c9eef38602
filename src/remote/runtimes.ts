// How the `fetch` of each runtime differs.

/** Whether this is a page or one of its workers. */
export const isBrowser = (): boolean => !("Deno" in globalThis) && globalThis.location?.href !== undefined;

/** Whether a browser may be hiding all headers but a few, among them `Content-Length` and `Last-Modified`. */
export const isFiltered = (response: Response): boolean => response.type === "cors";

/** Whether a compressed answer to a range request is decompressed like any other. Deno leaves it as it is. */
export const decompressesRanges = (): boolean => !("Deno" in globalThis);

/** The headers that ask for `range`. A standard `fetch` declines compression by itself then, but Bun's does not. */
export const rangeHeaders = (range: string): Record<string, string> =>
  "Bun" in globalThis ? { range, "accept-encoding": "identity" } : { range };
