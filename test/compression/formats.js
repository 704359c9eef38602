// Each format with Node's own functions for it, which the tests take as the reference.
import zlib from "node:zlib";

const { constants } = zlib;

export const hasZstd = "zstdCompressSync" in zlib;

const gzip = {
  compression: "gzip",
  ending: ".gz",
  pack: (data) => zlib.gzipSync(data, { level: 1 }),
  packUnfinished: (data) => zlib.gzipSync(data, { level: 1, finishFlush: constants.Z_SYNC_FLUSH }),
  unpack: zlib.gunzipSync,
  unpackUnfinished: (data) => zlib.gunzipSync(data, { finishFlush: constants.Z_SYNC_FLUSH }),
};

const zstd = {
  compression: "zstd",
  ending: ".zst",
  pack: (data) => zlib.zstdCompressSync(data, { params: { [constants.ZSTD_c_checksumFlag]: 1 } }),
  packUnfinished: (data) => zlib.zstdCompressSync(data, { finishFlush: constants.ZSTD_e_flush }),
  unpack: zlib.zstdDecompressSync,
  unpackUnfinished: (data) => zlib.zstdDecompressSync(data, { finishFlush: constants.ZSTD_e_flush }),
};

const quick = { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } };
const unfinished = { finishFlush: constants.BROTLI_OPERATION_FLUSH };
const brotli = {
  compression: "brotli",
  ending: ".br",
  pack: (data) => zlib.brotliCompressSync(data, quick),
  packUnfinished: (data) => zlib.brotliCompressSync(data, { ...quick, ...unfinished }),
  unpack: zlib.brotliDecompressSync,
  unpackUnfinished: (data) => zlib.brotliDecompressSync(data, unfinished),
};

export const formats = hasZstd ? [gzip, zstd, brotli] : [gzip, brotli];

export const numberedLines = (count) => Array.from({ length: count }, (_, index) => `line ${index * 7919} é`);

/** Bytes that do not compress, the same at each run. */
export function noise(size) {
  const words = new Uint32Array(Math.ceil(size / 4));
  for (let index = 0, state = 1; index < words.length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    words[index] = state;
  }
  return Buffer.from(words.buffer, 0, size);
}

/** All the bytes that `stream` gives, and the error that comes after them, if any. */
export async function drain(stream) {
  const pieces = [];
  let error = null;
  try {
    for (let piece = await stream.read1(); piece.length > 0; piece = await stream.read1()) pieces.push(piece);
  } catch (thrown) {
    error = thrown;
  }
  return { data: Buffer.concat(pieces), error };
}
