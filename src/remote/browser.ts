// How the `fetch` of a browser differs.

/** Whether this is a page or one of its workers. */
export const isBrowser = (): boolean => !("Deno" in globalThis) && globalThis.location?.href !== undefined;

/** Whether a browser may be hiding all headers but a few, among them `Content-Length` and `Last-Modified`. */
export const isFiltered = (response: Response): boolean => response.type === "cors";
