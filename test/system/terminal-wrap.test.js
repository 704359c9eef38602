// Node's own standard streams on a real terminal, which util-linux's script(1) provides.
import { expect, onTestFinished, test } from "vitest";
import { node, start } from "../support/child.js";

/** Runs `source` on a terminal whose keyboard stays connected, and gives what the screen shows. */
async function onTerminal(source, keys = "") {
  const child = start('script -qec "$PROGRAM" /dev/null', { PROGRAM: node("layerio/async", source) });
  onTestFinished(() => child.stdin.end());
  child.stdin.write(keys);
  const { code, stdout } = await child.done;
  expect(code).toBe(0);
  return stdout.replaceAll("\r", "");
}

test.each([
  ["stdout", "process.stdout"],
  ["another stream to the terminal", 'new (await import("node:tty")).WriteStream(fs.openSync("/dev/tty", "r+"))'],
])("closing %s leaves the keyboard alone, and lets the process end", async (_, target) => {
  const source = `
    const output = io.wrap(${target}, "w");
    await output.writeline("hello");
    await output.close();
    await new Promise((resolve) => setTimeout(resolve, 50));
    const input = io.wrap(process.stdin);
    console.log("got " + (await input.readline()));
    await input.close();`;
  expect(await onTerminal(source, "typed\n")).toMatch(/hello\n.*got typed\n/s);
});

test.each([true, false])("a read of the keyboard can be aborted (closeInner: %s)", async (closeInner) => {
  const source = `
    const input = io.wrap(process.stdin, { closeInner: ${closeInner} });
    console.log(await input.readline({ signal: AbortSignal.timeout(20) }).catch(({ name }) => name));
    await input.close();`;
  expect(await onTerminal(source)).toMatch("TimeoutError");
});

test("the key for the end of input is a clean end", async () => {
  const source = "console.log(JSON.stringify(await io.wrap(process.stdin).read()));";
  expect(await onTerminal(source, "a\n\x04")).toMatch('"a\\n"');
});
