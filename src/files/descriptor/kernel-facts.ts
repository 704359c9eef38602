// Node has no `lseek` or `fcntl`, but there are two other places that tell what those would.
import { builtin, fs } from "../../host/builtins.js";
import { isLinux, runsOnLibuv } from "../../host/platform.js";

/** What the kernel knows of an open descriptor. */
export interface KernelFacts {
  /** `null` where it cannot seek. */
  offset: number | null;
  /** From `fs.constants`. Windows tells none. */
  flags: number;
}

/** `null` if they cannot be learnt, or the descriptor is closed. It reads no disk, so it never waits. */
export function kernelFacts(fd: number): KernelFacts | null {
  return (isLinux ? fromProc(fd) : null) ?? (runsOnLibuv ? fromWasi(fd) : null);
}

function fromProc(fd: number): KernelFacts | null {
  try {
    const fields = /pos:\s*(\d+)\s+flags:\s*(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"));
    return fields && { offset: Number(fields[1]), flags: Number.parseInt(fields[2], 8) };
  } catch {
    return null;
  }
}

/** Each call leaves its result at `address`, and gives 0 if it worked. */
type WasiCalls = Record<"fd_tell" | "fd_fdstat_get", (fd: 0, address: number) => number>;

/** Where the results go in `memory`. The flags lie two bytes into their record. */
const OFFSET_ADDRESS = 0;
const STATUS_ADDRESS = 8;

let memory: { buffer: ArrayBuffer } | undefined;
/** The calls for the descriptor that was last asked about. */
let last: { fd: number; calls: WasiCalls } | undefined;

/** `node:wasi` makes the real calls on whatever it is given as its standard input. It needs no module to run. */
function fromWasi(fd: number): KernelFacts | null {
  try {
    memory ??= new WebAssembly.Memory({ initial: 1 });
    if (last?.fd !== fd) {
      const wasi = new (loadWasi().WASI)({ version: "preview1", stdin: fd, stdout: fd, stderr: fd });
      wasi.initialize({ exports: { memory } });
      last = { fd, calls: wasi.wasiImport as WasiCalls };
    }
    const { calls } = last;
    if (calls.fd_fdstat_get(0, STATUS_ADDRESS) !== 0) return null;
    const canSeek = calls.fd_tell(0, OFFSET_ADDRESS) === 0;
    // The calls were made for the kind of file that had this number then.
    if (!canSeek) last = undefined;
    const results = new DataView(memory.buffer);
    return {
      offset: canSeek ? Number(results.getBigUint64(OFFSET_ADDRESS, true)) : null,
      flags: results.getUint16(STATUS_ADDRESS + 2, true),
    };
  } catch {
    // The permission model forbids it, or WebAssembly is turned off.
    return null;
  }
}

/** Without the warning that the module is experimental: the user has not asked for it, and nothing relies on it alone. */
function loadWasi(): typeof import("node:wasi") {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return builtin("node:wasi");
  } finally {
    process.emitWarning = emitWarning;
  }
}
