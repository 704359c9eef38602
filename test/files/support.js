import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { file } from "../support/helpers.js";

export const openCount = () => fs.readdirSync("/dev/fd").length;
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
