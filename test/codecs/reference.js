// CPython's results and ours in one shape: text or hex bytes, or an array that describes the error.
import { decode, encode, lookupCodec, UnicodeDecodeError, UnicodeEncodeError } from "layerio";
import { python } from "../support/oracle.js";

export const IS_LONG_RUN = process.env.LAYERIO_LONG_TESTS === "1";

export const cpython = await python(`
import codecs, encodings, encodings.aliases, functools, pkgutil, unicodedata

def names():
    modules = [module.name for module in pkgutil.iter_modules(encodings.__path__)]
    found = {}
    for name in modules + list(encodings.aliases.aliases):
        try:
            found[name] = codecs.lookup(name).name
        except LookupError:
            pass
    return found

def decode(data, encoding, errors):
    data = bytes.fromhex(data)
    try:
        return data.decode(encoding, errors)
    except UnicodeDecodeError as error:
        # utf-8-sig counts from after its mark.
        return ["UnicodeDecodeError", error.start + len(data) - len(error.object), error.end - error.start]

def encode(text, encoding, errors):
    try:
        return text.encode(encoding, errors).hex()
    except UnicodeEncodeError as error:
        start = error.start
        # Some of CPython's codecs blame the escaped bytes in front of the character that really fails.
        while errors == "surrogateescape" and "\\udc80" <= text[start] <= "\\udcff" and start + 1 < error.end:
            start += 1
        return ["UnicodeEncodeError", start, error.end]

def encode_chunks(chunks, encoding):
    encoder = codecs.getincrementalencoder(encoding)("replace")
    return [encoder.encode(chunk, index == len(chunks) - 1).hex() for index, chunk in enumerate(chunks)]

def each(function, inputs, *arguments):
    return [globals()[function](item, *arguments) for item in inputs]

@functools.cache
def span(start, end):
    return "".join(map(chr, range(start, end)))

def encode_span(start, end, encoding):
    return span(start, end).encode(encoding, "ignore").hex()

def assigned(step):
    return "".join(c for c in span(0x80, 0x110000)[::step] if unicodedata.name(c, ""))
`);

const LEFT_OUT = /^(idna|punycode|(raw-)?unicode-escape|undefined|base64|bz2|hex|quopri|rot-13|uu|zlib)$/;

/** Every name that CPython knows, with the canonical one. */
export const PYTHON_NAMES = cpython("names");
export const isLeftOut = (canonical) => LEFT_OUT.test(canonical);
export const ENCODINGS = [...new Set(Object.values(PYTHON_NAMES))].filter((name) => !isLeftOut(name));
export const isUnicode = (name) => name.startsWith("utf");
export const isCjk = (name) => /^(big5|cp9[345]|euc|gb|hz|iso2022|johab|shift)/.test(name);

export const toHex = (bytes) => Buffer.from(bytes).toString("hex");
export const fromHex = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));
export const fromLatin1 = (text) => Uint8Array.from(Buffer.from(text, "latin1"));

export function outcome(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof UnicodeDecodeError) return [error.name, error.offset, error.bytes.length];
    if (error instanceof UnicodeEncodeError) return [error.name, error.start, error.end];
    throw error;
  }
}

export const decoded = (bytes, encoding, errors) => outcome(() => decode(bytes, encoding, errors));
export const encoded = (text, encoding, errors) => outcome(() => toHex(encode(text, encoding, errors)));

export function decodedInChunks(bytes, encoding, errors, size) {
  const decoder = lookupCodec(encoding).incrementaldecoder(errors);
  return outcome(() => {
    let text = "";
    for (let start = 0; start < bytes.length; start += size)
      text += decoder.decode(bytes.subarray(start, start + size));
    return text + decoder.decode(new Uint8Array(0), true);
  });
}
