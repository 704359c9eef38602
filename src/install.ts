import { drive } from "./engine/task.js";
import { setDefaultEncodingObserver } from "./engine/text/text-settings.js";
import { FileEngine } from "./files/descriptor/file-engine.js";
import { FileRequest } from "./files/descriptor/request.js";
import { blockingCalls } from "./files/descriptor/syscalls.js";
import { runExitCleanups, runIdleCleanups, setFailureReporter } from "./host/cleanup.js";
import { installNodeCodecs } from "./host/node-codecs.js";
import { warnOfDefaultEncoding } from "./host/warnings.js";

let isInstalled = false;

/** Straight to the descriptor: any stream over it may be the one that has failed. */
function reportOnStderr(message: string): void {
  process.exitCode ||= 1;
  try {
    drive(new FileEngine(new FileRequest(2, "w", {}), false).write(Buffer.from(`${message}\n`)), blockingCalls);
  } catch {
    // The exit code is all that is left to tell with.
  }
}

/** Connects the portable core to the process. It does no I/O, keeps nothing alive and handles no signal. */
export function installNode(): void {
  if (isInstalled) return;
  isInstalled = true;
  installNodeCodecs();
  setDefaultEncodingObserver(warnOfDefaultEncoding);
  setFailureReporter(reportOnStderr);
  process.on("beforeExit", runIdleCleanups);
  process.on("exit", runExitCleanups);
}
