// A seekable raw stream over HTTP range requests. It prints the last lines of a remote file, and fetches little else.
// node examples/http-range.mjs URL [count]
import { print } from "layerio";
import { AsyncRawIOBase, OSError, wrap } from "layerio/async";

class HttpRangeIO extends AsyncRawIOBase {
  #position = 0;

  /**
   * @param {string} url
   * @param {number} size
   */
  constructor(url, size) {
    super();
    this.name = url;
    this.size = size;
  }

  /** @param {string} url */
  static async open(url) {
    const { ok, status, headers } = await fetch(url, { method: "HEAD", headers: { "accept-encoding": "identity" } });
    if (!ok || !headers.has("content-length")) throw new OSError(`cannot learn the size of ${url}: status ${status}`);
    return new HttpRangeIO(url, Number(headers.get("content-length")));
  }

  readable() {
    return true;
  }

  seekable() {
    return true;
  }

  /**
   * @param {number} offset
   * @param {number} whence
   */
  async seek(offset, whence = 0) {
    this.#position = offset + [0, this.#position, this.size][whence];
    return this.#position;
  }

  /**
   * @param {Uint8Array} target
   * @param {import("layerio/async").CallOptions} [options]
   */
  async readinto(target, options) {
    const end = Math.min(this.#position + target.length, this.size);
    if (end <= this.#position) return 0;
    const headers = { range: `bytes=${this.#position}-${end - 1}` };
    const response = await fetch(this.name, { headers, signal: options?.signal });
    if (response.status !== 206) throw new OSError(`${this.name} gives no ranges: status ${response.status}`);
    const bytes = new Uint8Array(await response.arrayBuffer());
    target.set(bytes);
    this.#position += bytes.length;
    return bytes.length;
  }
}

const [url, count = "10"] = process.argv.slice(2);
const file = wrap(await HttpRangeIO.open(url));

/** @type {string[]} */
const last = [];
for await (const line of file.lines({ reverse: true })) if (last.unshift(line) >= Number(count)) break;
await file.close();
print(last.join("\n"));
