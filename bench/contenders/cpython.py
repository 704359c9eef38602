"""Runs one task on CPython, and prints the time and the result. With no job, lists the tasks."""

import gzip, io, json, pathlib, shutil, struct, sys, time

SIXTEEN_BYTES = b"fifteen letters\n"


def tally(stream):
    count = length = 0
    for line in stream:
        count += 1
        length += len(line)
    return [count, length - count]


def lines(path, encoding="utf-8", **_):
    return tally(open(path, encoding=encoding))


def damaged_lines(path, text, **_):
    return tally(open(path, encoding="ascii", errors=text))


def write_lines(output, count, samples, encoding="utf-8", text=None, **_):
    ready = json.loads(pathlib.Path(samples).read_bytes())
    with open(output, "w", encoding=encoding, buffering=131072) as stream:
        if text == "formatted":
            for index in range(count):
                stream.write(f"INFO worker {index & 1023} finished request {index} in time\n")
        else:
            for index in range(count):
                stream.write(ready[index & 1023])


def readinto(path, **_):
    target, total = bytearray(2**20), 0
    for _ in range(10):
        with open(path, "rb") as stream:
            while count := stream.readinto(target):
                total += count
    return total


def copy(path, output, **_):
    with open(path, "rb") as source, open(output, "wb") as target:
        shutil.copyfileobj(source, target, 2**20)


def small_reads(path, **_):
    total, stream = 0, open(path, "rb", buffering=131072)
    while piece := stream.read(16):
        total += piece[0]
    return total


def small_writes(output, count, **_):
    with open(output, "wb", buffering=131072) as stream:
        for _ in range(count):
            stream.write(SIXTEEN_BYTES)


def seeks(path, count, bytes, **_):
    total, stream = 0, open(path, "rb", buffering=4096)
    for index in range(count):
        stream.seek(index * 15485863 % (bytes - 100))
        total += stream.read(100)[99]
    return total


def records(path, **_):
    total, stream = 0, open(path, "rb")
    while chunk := stream.read(65536):
        for record in struct.iter_unpack("<IHhd", chunk):
            total ^= record[0] + record[2]
    return total


def round_trip(stream, item, count):
    for _ in range(count):
        stream.write(item)
    stream.seek(0)
    return tally(stream)[0]


def overwrites(count, **_):
    stream = io.StringIO("some 😀 text" * count)
    for index in range(count):
        stream.seek(index * 15485863 % (count * 10))
        stream.write("new")
    return len(stream.getvalue().split("new"))


def small_file(small, count, text=None, **_):
    total = 0
    for _ in range(count):
        with open(small, "r" if text else "rb", encoding=text) as stream:
            total += len(stream.read())
    return total


def characters(path, **_):
    count, stream = 0, open(path, encoding="utf-8")
    while stream.read(1):
        count += 1
    return count


TASKS = {
    "lines": lines,
    "encodedLines": lines,
    "replacedLines": damaged_lines,
    "repairedLines": damaged_lines,
    "binaryLines": lambda path, **_: tally(open(path, "rb", buffering=131072)),
    "gzipLines": lambda path, **_: tally(gzip.open(path, "rt", encoding="utf-8")),
    "writeLines": write_lines,
    "readinto": readinto,
    "copy": copy,
    "smallReads": small_reads,
    "smallWrites": small_writes,
    "seeks": seeks,
    "records": records,
    "bytesIO": lambda count, **_: round_trip(io.BytesIO(), SIXTEEN_BYTES, count),
    "stringIO": lambda count, text, **_: round_trip(io.StringIO(), text, count),
    "overwrites": overwrites,
    "smallFile": small_file,
    "wholeFile": small_file,
    "characters": characters,
}

if len(sys.argv) == 1:
    print(json.dumps({"version": sys.version.split()[0], "tasks": list(TASKS)}))
else:
    job = json.loads(sys.argv[1])
    times = []
    for _ in range(job["passes"]):
        pathlib.Path(job["output"]).unlink(missing_ok=True)
        start = time.perf_counter()
        result = TASKS[job["task"]](**job)
        times.append((time.perf_counter() - start) * 1000)
    print(json.dumps({"times": times, "result": result}))
