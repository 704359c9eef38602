import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { file } from "../support/helpers.js";

/** The status of each open descriptor, but for the listing's own, which is closed by now. */
function descriptors() {
  return fs.readdirSync("/dev/fd").flatMap((fd) => {
    try {
      return [fs.fstatSync(Number(fd))];
    } catch {
      return [];
    }
  });
}

/** Leaves out sockets, since those to an earlier test's child may close at any moment. */
export const openCount = () => descriptors().filter((status) => !status.isSocket()).length;

/** How many descriptors lead to the file at `path`. */
export function openCountOf(path) {
  const { dev, ino } = fs.statSync(path);
  return descriptors().filter((status) => status.dev === dev && status.ino === ino).length;
}

export const permissionsOf = (path) => fs.statSync(path).mode & 0o7777;

/** The path of a new named pipe. */
export function fifo() {
  const path = file();
  execFileSync("mkfifo", [path]);
  return path;
}

/** The flag that turns on the permission model of this Node. */
export const PERMISSION_FLAG = ["--permission", "--experimental-permission"].find((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);
