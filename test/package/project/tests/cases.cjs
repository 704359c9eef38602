// What a user's tests do with files. The results are plain data, which any test runner can compare.

/** Works in `folder` with both stacks, and gives what it found there. */
exports.useFiles = async ({ sync, async, struct }, folder) => {
  const found = {};
  for (const [stack, io] of Object.entries({ sync, async })) {
    const path = (name) => `${folder}/${stack}/${name}`;
    await io.writeText(path("notes"), "東京\n€\n", { encoding: "cp932", errors: "namereplace", createParents: true });
    await io.writeText(path("log.gz"), "é\n".repeat(50000), { compression: "auto", atomic: true });

    const file = await io.open(path("data"), "w+b");
    await file.write(Buffer.from("ab;"));
    await file.write(struct.pack(">H", 258));
    await file.seek(0);
    const head = await file.readuntil(";");
    await file.close();

    const temporary = await io.openTemporary("w+", { directory: path("") });
    await temporary.write("kept");
    await temporary.seek(0);
    const kept = await temporary.read();
    await temporary.close();

    const notes = [];
    for await (const line of io.lines(path("notes"), { encoding: "cp932", reverse: true })) notes.push(line);
    const missing = await (async () => io.open(path("missing")))().catch((error) => error);
    const unpacked = await io.readText(path("log.gz"), { compression: "auto" });
    const packed = await io.readBytes(path("log.gz"));
    await io.writeBytes(path("bad.gz"), packed.fill(255, 10, 30));
    const damaged = await (async () => io.readText(path("bad.gz"), { compression: "gzip" }))().catch((error) => error);
    found[stack] = {
      notes,
      head: sync.decode(head),
      kept,
      unpackedLength: unpacked.length,
      isMissing: missing instanceof sync.FileNotFoundError,
      damaged: damaged.name,
    };
  }
  for await (const line of async.follow(`${folder}/sync/notes`, { encoding: "cp932", last: 2 })) {
    found.followed = line;
    break;
  }
  return found;
};

const OF_A_STACK = {
  notes: ["\\N{EURO SIGN}", "東京"],
  head: "ab;",
  kept: "kept",
  unpackedLength: 100000,
  isMissing: true,
  damaged: "BadGzipFile",
};

exports.FOUND = { sync: OF_A_STACK, async: OF_A_STACK, followed: "東京" };
exports.NAMES = ["bad.gz", "data", "log.gz", "notes"];
