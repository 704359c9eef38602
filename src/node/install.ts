import { runExitCleanups, runIdleCleanups, setFailureReporter } from "../engine/cleanup.js";
import { setDefaultEncodingObserver } from "../engine/text/text-settings.js";
import { drive } from "../sync/driver.js";
import { installNodeCodecs } from "./codecs.js";
import { FileEngine } from "./file-engine.js";
import { FileRequest } from "./file-request.js";
import { blockingCalls } from "./syscalls.js";
import { warnOfDefaultEncoding } from "./warnings.js";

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
