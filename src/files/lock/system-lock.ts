// The system's lock on an open file. It belongs to the descriptor, and ends when that is closed or its process dies.
import { builtin } from "../../host/builtins.js";
import { loadKoffi } from "../../host/packages/koffi.js";
import { isWindows } from "../../host/platform.js";

/** The parts of `koffi` that are used. */
interface Koffi {
  load(library: string | null): { func(declaration: string): (...values: unknown[]) => unknown };
  errno(): number;
}

/** Locks `fd`. Gives `null` for success, `"EAGAIN"` if another has the lock, or the code of any other failure. */
export type SystemLock = (fd: number, isShared: boolean, blocks: boolean) => string | null;

const [LOCK_SH, LOCK_EX, LOCK_NB] = [1, 2, 4];

function posixLock(koffi: Koffi): SystemLock {
  const flock = koffi.load(null).func("int flock(int fd, int operation)");
  const codes = Object.entries(builtin("node:os").constants.errno);
  return (fd, isShared, blocks) => {
    if (flock(fd, (isShared ? LOCK_SH : LOCK_EX) | (blocks ? 0 : LOCK_NB)) === 0) return null;
    const errno = koffi.errno();
    const code = codes.find(([, number]) => number === errno)?.[0] ?? "EIO";
    return code === "EWOULDBLOCK" ? "EAGAIN" : code;
  };
}

const [LOCKFILE_FAIL_IMMEDIATELY, LOCKFILE_EXCLUSIVE_LOCK] = [1, 2];
const WINDOWS_CODES: Record<number, string> = { 1: "ENOTSUP", 5: "EACCES", 6: "EBADF", 33: "EAGAIN", 50: "ENOTSUP" };

/**
 * Windows bars all other readers and writers from locked bytes. So one byte far past any content is locked: that
 * excludes whoever locks the whole file and, as with `flock`, nobody else.
 */
const LOCKED_OFFSET = 2n ** 62n;

function windowsLock(koffi: Koffi): SystemLock {
  const kernel = koffi.load("kernel32.dll");
  const handleOf = koffi.load(process.execPath).func("intptr_t uv_get_osfhandle(int fd)");
  const lastError = kernel.func("uint32_t __stdcall GetLastError()");
  const lockFile = kernel.func(
    "int __stdcall LockFileEx(intptr_t file, uint32_t flags, uint32_t reserved, uint32_t low, uint32_t high, void *overlapped)",
  );
  return (fd, isShared, blocks) => {
    // An OVERLAPPED structure: two pointers, the offset, and another pointer.
    const overlapped = new BigUint64Array(4);
    overlapped[process.arch === "ia32" ? 1 : 2] = LOCKED_OFFSET;
    const flags = (isShared ? 0 : LOCKFILE_EXCLUSIVE_LOCK) | (blocks ? 0 : LOCKFILE_FAIL_IMMEDIATELY);
    return lockFile(handleOf(fd), flags, 0, 1, 0, overlapped) ? null : (WINDOWS_CODES[lastError() as number] ?? "EIO");
  };
}

let loaded: SystemLock | undefined;

/** Throws if `koffi` is not installed. */
export function systemLock(): SystemLock {
  loaded ??= (isWindows ? windowsLock : posixLock)(loadKoffi() as Koffi);
  return loaded;
}
