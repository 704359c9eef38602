// All file access goes through `fs`, so that a test which mocks `node:fs` touches no real file.
import type * as NodeFs from "node:fs";
import { builtin } from "./builtin-module.js";
import { requireFs } from "./loader.js";

/** `node:fs`, or a mock of it. It inherits its members, so it also follows a later patch or change of mock. */
export const fs: typeof NodeFs = {} as typeof NodeFs;

/** The calls that the standard streams make. Their first argument is a descriptor. */
const DESCRIPTOR_CALLS = ["read", "write", "fstat", "fsync", "ftruncate"].flatMap((name) => [name, `${name}Sync`]);

/** A file system in memory has no descriptors 0 to 2, so calls on those stay with the real one. */
function withStandardStreams(mock: object): object {
  const members = Object.create(mock);
  for (const name of DESCRIPTOR_CALLS) {
    const value = (fd: number, ...rest: unknown[]): unknown =>
      Reflect.get(fd <= 2 ? builtin("node:fs") : mock, name)(fd, ...rest);
    Object.defineProperty(members, name, { value });
  }
  return members;
}

/** Makes `fs` stand for `members`, or, if they are the real ones, for what `require` gives. */
export function useFs(members: object): void {
  const real = builtin("node:fs");
  const chosen = members === real ? requireFs() : members;
  Object.setPrototypeOf(fs, chosen === real ? real : withStandardStreams(chosen));
}

useFs(builtin("node:fs"));
