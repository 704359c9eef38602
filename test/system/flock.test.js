import { once } from "node:events";
import { BlockingIOError } from "layerio";
import { openLocked, openLockedAsync } from "layerio/lock";
import { describe, expect, test } from "vitest";
import { shell, start } from "../support/child.js";
import { failure, file, using } from "../support/helpers.js";

describe.each([
  ["openLocked", openLocked],
  ["openLockedAsync", openLockedAsync],
])("%s", (_, lock) => {
  test.each([
    [false, [1, 1]],
    [true, [1, 0]],
  ])("excludes flock(1) (shared: %s)", async (shared, codes) => {
    const path = file("");
    const tries = () =>
      Promise.all(
        ["--exclusive", "--shared"].map(async (kind) => (await shell(`flock --nonblock ${kind} "${path}" true`)).code),
      );
    expect(await using(lock(path, { shared }), tries)).toEqual(codes);
  });

  test("waits for flock(1), and sees what that wrote", async () => {
    const path = file("");
    const child = start(`flock "${path}" sh -c 'echo held; read line; sleep 0.1; echo late > "${path}"'`);
    await once(child.stdout, "data");
    expect(await failure(() => lock(path, { wait: false }))).toBeInstanceOf(BlockingIOError);
    await new Promise((resolve) => child.stdin.end("\n", resolve));
    expect(await using(lock(path), (stream) => stream.read())).toBe("late\n");
  });
});
