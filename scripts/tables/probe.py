"""Learns what CPython's codecs do by calling them. src/codecs/multibyte/code-table.ts defines "code" and "value"."""

import codecs
import encodings
import encodings.aliases
import pkgutil

# No table maps a character beyond plane 2.
CHARACTERS = [chr(point) for point in range(0x30000) if point != 0x0A]


def names():
    """Each canonical name with all that stands for it. A codec that cannot load here keeps its module's name."""
    modules = {module.name for module in pkgutil.iter_modules(encodings.__path__) if module.name[0] != "_"}
    found = {}
    for name in sorted((modules - {"aliases"}) | set(encodings.aliases.aliases)):
        module = encodings.aliases.aliases.get(name, name)
        try:
            canonical = codecs.lookup(module).name
        except LookupError:
            canonical = module
        found.setdefault(canonical, []).append(name)
    return found


def page(encoding):
    return [ord(bytes([byte]).decode(encoding, "ignore") or "\0") for byte in range(256)]


def value_of(text):
    return ord(text) if len(text) == 1 else ord(text[0]) << 16 | ord(text[1])


def text_of(value):
    return chr(value) if value <= 0x10FFFF else chr(value >> 16) + chr(value & 0xFFFF)


def encoded(encoding, entries):
    """Pairs each value that can be encoded with its bytes."""
    texts = CHARACTERS + sorted({text_of(value) for _, value in entries if value > 0x10FFFF})
    results = "\n".join(texts).encode(encoding, "ignore").split(b"\n")
    assert len(results) == len(texts)
    return [(0x0A, b"\n")] + [(value_of(text), data) for text, data in zip(texts, results) if data]


def multibyte(encoding):
    """Covers sequences of up to three bytes. Longer ones follow rules, and are not in tables."""
    entries, whole_faults, lengths = [], [], [1] * 256

    def explore(data):
        code = int.from_bytes(data)
        try:
            entries.append((code, value_of(data.decode(encoding))))
        except UnicodeDecodeError as error:
            if not error.reason.startswith("incomplete"):
                if error.end > 1:
                    whole_faults.append(code)
            elif len(data) == 1 or (data[0] == 0x8F and encoding.startswith("euc_j")):
                lengths[data[0]] = max(lengths[data[0]], len(data) + 1)
                for byte in range(256):
                    explore(data + bytes([byte]))

    for lead in range(256):
        explore(bytes([lead]))
    entries.sort()
    written = [(value, int.from_bytes(data)) for value, data in encoded(encoding, entries) if len(data) <= 3]
    return {"entries": entries, "written": written, "lengths": lengths, "wholeFaults": whole_faults}


def designation(charset):
    return b"\x1b" + (b"$(" + charset[1:].encode() if charset[0] == "$" else charset.encode())


def iso2022(encoding, charsets):
    entries = []
    for slot, charset in enumerate(charsets):
        prefix = designation(charset) + (b"\x1bN" if charset[0] == "." else b"")
        if charset[0] == "$":
            sequences = [bytes([row, cell]) for row in range(0x20, 0x80) for cell in range(0x20, 0x80)]
        else:
            sequences = [bytes([byte]) for byte in (range(256) if charset[0] == "." else range(0x20, 0x80))]
        for data in sequences:
            try:
                entries.append((slot << 15 | int.from_bytes(data), value_of((prefix + data).decode(encoding))))
            except UnicodeDecodeError:
                pass

    def code_of(data):
        if encoding == "iso2022_kr":
            return int.from_bytes(data[-3:-1])
        data = data.removesuffix(b"\x1b(B")
        width = 2 if data[1:2] == b"$" else 1
        charset = ("$" if width == 2 else "(") + chr(data[-width - 1])
        return charsets.index(charset) << 15 | int.from_bytes(data[-width:])

    written = [(value, code_of(data)) for value, data in encoded(encoding, entries) if value >= 0x80]
    return {"entries": entries, "written": written}


def gb18030_points():
    """What the four-byte sequences of the Basic Multilingual Plane stand for, in their order."""
    sequences = (
        bytes([0x81 + n // 12600, 0x30 + n // 1260 % 10, 0x81 + n // 10 % 126, 0x30 + n % 10]) for n in range(39420)
    )
    return [ord(data.decode("gb18030")) for data in sequences]
