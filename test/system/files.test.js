// These need root, setfacl, unshare and losetup.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { permissionsOf } from "../files/support.js";
import { node, shell, start } from "../support/child.js";
import { bytes, contentOf, failure, file, newDirectory, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const NOBODY = 65534;
const asRoot = test.runIf(process.getuid() === 0);
const run = (program, ...values) => execFileSync(program, values, { encoding: "utf8" }).trim();
const accessListOf = (path) => run("getfacl", "-cnp", path);

function sharedFile(permissions, uid = process.getuid(), gid = process.getgid()) {
  const folder = newDirectory();
  const path = join(folder, "file");
  fs.chmodSync(dirname(folder), 0o755);
  fs.chmodSync(folder, 0o777);
  fs.writeFileSync(path, "old");
  fs.chownSync(path, uid, gid);
  fs.chmodSync(path, permissions);
  return path;
}

describe.each(stacks)("$name", ({ atomicWrite, entry }) => {
  const replace = (path) => `await io.atomicWrite("${path}", (stream) => stream.write("new"));`;

  test.each([
    [0o600, `u:${NOBODY}:rw`],
    [0o640, `u:${NOBODY}:-,g:1:rw`],
  ])("a file with the bits %i keeps the access list %s", async (permissions, entries) => {
    const path = sharedFile(permissions);
    run("setfacl", "-m", entries, path);
    const before = accessListOf(path);
    await atomicWrite(path, (stream) => stream.write("new"));
    expect([contentOf(path), accessListOf(path)]).toEqual(["new", before]);
  });

  test("a file does not gain the default access list of its folder", async () => {
    const path = sharedFile(0o640);
    const before = accessListOf(path);
    run("setfacl", "-d", "-m", `u:${NOBODY}:rw`, dirname(path));
    await atomicWrite(path, (stream) => stream.write("new"));
    expect(accessListOf(path)).toBe(before);
  });

  asRoot.each([
    ["root keeps all", 0, [], "6750", [1, 1, "6750"]],
    ["another user drops the set-ID bits", NOBODY, [], "6755", [NOBODY, NOBODY, "755"]],
    ["a member keeps the group", NOBODY, [1], "6770", [NOBODY, 1, "770"]],
    ["a new group gains nothing", NOBODY, [], "664", [NOBODY, NOBODY, "644"]],
    ["the old group gains nothing", NOBODY, [], "604", [NOBODY, NOBODY, "600"]],
  ])("%s", async (_name, user, groups, permissions, wanted) => {
    const path = sharedFile(Number.parseInt(permissions, 8), 1, 1);
    const become = `process.setgroups([${groups}]); process.setgid(${user}); process.setuid(${user});`;
    expect((await shell(node(entry, become + replace(path)))).stderr).toBe("");
    const { uid, gid } = fs.statSync(path);
    expect([uid, gid, permissionsOf(path).toString(8)]).toEqual(wanted);
  });

  asRoot("a mount point is named as the cause, and the remedy works", async () => {
    const [source, target] = [file("old"), sharedFile(0o644)];
    const program = `try { ${replace(target)} } catch (error) { console.log(error.message); }
      const stream = await io.open("${target}", "a"); await stream.write("+"); await stream.close();`;
    const { stdout } = await shell(
      `unshare -m sh ${file(`mount --bind ${source} ${target} && ${node(entry, program)}`)}`,
    );
    expect(stdout).toMatch(/mount point.*open\(\)/);
    expect([contentOf(source), fs.readdirSync(dirname(target))]).toEqual(["old+", ["file"]]);
  });
});

asRoot.each([
  ["a pipe", (command) => `cat | ${command}`],
  ["a terminal", (command) => `script -qec "sh ${file(command)}" /dev/null`],
])("a read of %s that another user made can be aborted", async (_name, around) => {
  const source = `process.setuid(${NOBODY});
    console.log(await io.stdin.readline({ signal: AbortSignal.timeout(20) }).catch((error) => error.name));
    console.log(JSON.stringify(await io.stdin.readline()));`;
  const child = start(around(node("layerio/async", source)));
  await once(child.stdout, "data");
  child.stdin.end("late\n");
  expect((await child.done).stdout).toMatch(/^TimeoutError.*"late\\n"/s);
});

asRoot.each(stacks)("$name finds the end of a disk, and does not append at its start", async ({ open }) => {
  const size = 2 ** 33 + 512;
  const image = file("boot");
  fs.truncateSync(image, size);
  const device = run("losetup", "-f", "--show", image);
  try {
    for (const mode of ["rb", "wb"]) expect(await using(open(device, mode), (disk) => disk.seek(0, 2))).toBe(size);
    const append = () => using(open(device, "ab"), (disk) => disk.write(bytes("x")));
    expect((await failure(append)).code).toBe("ENOSPC");
    expect(await using(open(device, "rb"), (disk) => disk.read(4))).toEqual(bytes("boot"));
  } finally {
    run("losetup", "-d", device);
  }
});
