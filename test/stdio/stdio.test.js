import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { node, shell, start } from "../support/child.js";
import { bytesOf, contentOf, file, hex, sleep } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const linux = test.runIf(process.platform === "linux");

/** Runs a command on a real pseudo-terminal. */
const onTerminal = (command) => start(`script -qec "sh ${file(command)}" /dev/null`);

describe.each(stacks)("$name", ({ entry }) => {
  const echo = node(entry, "for await (const line of io.stdin) await io.stdout.write(line.toUpperCase());");

  test("pipes, sockets and files", async () => {
    const [input, output] = [file("\ufeffé\r\nb"), file()];
    expect((await shell(`cat ${input} | ${echo} | cat`)).stdout).toBe("É\nB");
    await shell(`${echo} < ${input} > ${output}`);
    expect(contentOf(output)).toBe("É\nB");
    const child = start(echo);
    child.stdin.end("a\nb\n");
    expect((await child.done).stdout).toBe("A\nB\n");
  });

  test("redirected and appended output stays in order with other programs", async () => {
    const path = file();
    const write = node(entry, 'await io.stdout.write("2"); await io.stdout.flush(); await io.stderr.write("3");');
    await shell(`(printf 1; ${write}; printf 4) > ${path} 2>&1; ${write} >> ${path} 2>&1`);
    expect(contentOf(path)).toBe("123423");
  });

  linux("a half-read stdin goes on where it stands", async () => {
    const source =
      "const at = await io.stdin.tell(); console.log(at, await io.stdin.readline(), await io.stdin.seek(0), await io.stdin.read(3));";
    expect((await shell(`(read line; ${node(entry, source)}) < ${file("one\ntwo")}`)).stdout).toBe("4 two 0 one\n");
  });

  test("a late writer is waited for without spinning, though Node has made stdin non-blocking", async () => {
    const source = `process.stdin; const start = process.cpuUsage(); const line = await io.stdin.readline();
      const { user, system } = process.cpuUsage(start); console.log(line, user + system < 400000);`;
    expect((await shell(`(sleep 1.2; printf late) | ${node(entry, source)}`)).stdout).toBe("late true\n");
  });

  test("3 MiB reach a slow reader before process.exit()", async () => {
    const source =
      'process.stdout; for (let i = 0; i < 3072; i++) await io.stdout.writeline("x".repeat(1023)); process.exit(0);';
    expect((await shell(`${node(entry, source)} | (sleep 0.5; wc -c)`)).stdout.trim()).toBe(String(3 * 2 ** 20));
  });

  test.each(["io.stdout.writeline('y')", "io.stdout.buffer.write(Uint8Array.of(121, 10))"])(
    "a closed pipe is one error from %s",
    async (write) => {
      const source = `try { for (;;) await ${write}; } catch (error) { console.error(error.name); }`;
      expect(await shell(`${node(entry, source)} | head -1`)).toEqual({
        code: 0,
        stdout: "y\n",
        stderr: "BrokenPipeError\n",
      });
    },
  );

  test("the environment sets the encoding, and stderr always escapes", async () => {
    const path = file();
    const source = 'await io.stdout.write("é外"); await io.stderr.write("外");';
    const { stderr } = await shell(`${node(entry, source)} > ${path}`, { LAYERIO_ENCODING: "latin-1:replace" });
    expect([bytesOf(path), stderr]).toEqual([hex("e9 3f"), "\\u5916"]);
  });

  test.each([
    [{}, "err\nrawout\n"],
    [{ LAYERIO_UNBUFFERED: "1" }, "out\nerr\nraw"],
  ])("buffering on a pipe with %j", async (env, wanted) => {
    const source = 'await io.stdout.writeline("out"); await io.stderr.writeline("err"); fs.writeSync(1, "raw");';
    expect((await shell(`${node(entry, source)} 2>&1 | cat`, env)).stdout).toBe(wanted);
  });

  linux("a terminal is line buffered, and can be read after its end", async () => {
    const child = onTerminal(
      node(
        entry,
        `
      await io.stdout.writeline("tty " + [io.stdin.isatty(), io.stdout.lineBuffering, io.stdin.seekable()]);
      await io.stdout.writeline(JSON.stringify([await io.stdin.read(), await io.stdin.readline()]));`,
      ),
    );
    await once(child.stdout, "data");
    child.stdin.write("one\n\x04");
    await sleep(100);
    child.stdin.write("two\n");
    expect((await child.done).stdout).toMatch(/tty true,true,false\r\n.*\["one\\n","two\\n"]/s);
  });
});

test("print and input", async () => {
  const source =
    'io.print("a", 1, 2n, null, [1], { b: 2 }, new URL("file:///x")); io.print(); io.print(io.input("? "), io.input(), io.input());';
  expect((await shell(`printf 'x\\r\\ny' | ${node("layerio", source)}`)).stdout).toBe(
    "a 1 2 null [ 1 ] { b: 2 } file:///x\n\n? x y null\n",
  );
});

linux("input shows its prompt before it waits on a terminal", async () => {
  const child = onTerminal(node("layerio", 'io.print("hello,", io.input("name? "))'));
  await once(child.stdout, "data");
  child.stdin.write("Zoë\n");
  expect((await child.done).stdout).toBe("name? Zoë\r\nhello, Zoë\r\n");
});

test.each(["", "cat | "])("an async read of a silent stdin can time out, and the process ends (%j)", async (pipe) => {
  const source = `
    const timer = setInterval(() => {}, 10);
    await io.stdin.readline({ signal: AbortSignal.timeout(50) }).catch((error) => console.log(error.name));
    clearInterval(timer);
    process.on("exit", () => console.log("exit"));`;
  const child = start(pipe + node("layerio/async", source));
  child.stdout.on("data", (text) => text.includes("exit") && child.stdin.end());
  expect((await child.done).stdout).toBe("TimeoutError\nexit\n");
});

const TIME_OUT_THEN_READ = `
  const { stdin } = await import("layerio/async");
  const timed = () => stdin.readline({ signal: AbortSignal.timeout(20) }).catch((error) => error.name);
  console.log(await timed());
  console.log(await stdin.readline(), await timed());`;

test.each([
  ["as on Windows", `Object.defineProperty(process, "platform", { value: "win32" }); ${TIME_OUT_THEN_READ}`],
  ["as on macOS", `Object.defineProperty(process, "platform", { value: "darwin" }); ${TIME_OUT_THEN_READ}`],
  [
    "in a worker",
    `const { Worker } = await import("node:worker_threads");
    new Worker(${JSON.stringify(`(async () => {${TIME_OUT_THEN_READ}})()`)}, { eval: true, execArgv: [] });`,
  ],
])("%s, an aborted read of stdin loses nothing, and lets the process end", async (_name, source) => {
  const child = start(node("node:os", source));
  await once(child.stdout, "data");
  child.stdin.write("é\nunfinished");
  expect(await child.done).toEqual({ code: 0, stdout: "TimeoutError\né\n TimeoutError\n", stderr: "" });
});
