// The work of `atomicWrite`, for both stacks.
import { closeFailures } from "../../engine/stream-engine.js";
import { ask } from "../../engine/task.js";
import { outermostFirst } from "../../host/cleanup.js";
import { wrongType } from "../../support/arguments.js";
import { type Borrower, FileRequest } from "../descriptor/request.js";
import { attempt, type FileTask, type Syscalls } from "../descriptor/syscalls.js";
import type { OpenPlan } from "../open-arguments.js";
import { beginCall, endCall, type Move } from "./call-order.js";
import type { Body, ReplacementPlan } from "./plan.js";
import { Replacement } from "./replacement.js";

/** How one stack opens the new file and calls the user's function. */
export interface Stack {
  /** Waits for earlier calls on the same path. */
  awaitTurn?(): unknown;
  open(plan: OpenPlan): unknown;
  call(body: Body, stream: unknown): unknown;
  /** Renames the new file, in the right order with other calls. */
  move(move: Move): FileTask<void>;
  /** The last chance to keep the old file, by throwing. */
  beforeCommit?(): void;
}

export function* replaceFile(plan: ReplacementPlan, stack: Stack): FileTask<unknown> {
  const call = beginCall();
  const replacement = new Replacement(plan.request);
  try {
    yield () => stack.awaitTurn?.();
    const fd = yield* replacement.create(plan.start, plan.permissions, plan);
    const result = yield* fill(fd, plan, stack);
    yield* replacement.commit(call, stack.move, stack.beforeCommit);
    return result;
  } finally {
    endCall(call);
    yield* replacement.discard();
  }
}

/** Has the body write to `fd`. Returns only if all that its streams accepted is in the file. */
function* fill(fd: number, { request, stack: layers, body }: ReplacementPlan, stack: Stack): FileTask<unknown> {
  let file!: Borrower;
  const lend = (borrower: Borrower): number => {
    file = borrower;
    return fd;
  };
  const lending = new FileRequest(request.file, request.modeText, {}, { ...request.usage, lend });
  const stream = (yield () => stack.open({ request: lending, stack: layers })) as { close(): unknown };
  const close = ask<unknown, Syscalls>(() => stream.close());
  try {
    const result = yield () => stack.call(body, stream);
    if (/Generator$/.test(Object(result)[Symbol.toStringTag])) throw wrongType("the body", "a plain function", result);
    yield* closeWhole(close, file);
    return result;
  } finally {
    // A task that has run does nothing the second time.
    yield* attempt(close);
    file.abandon();
  }
}

/** Finishes the output with `close`. Throws the first failure to close any layer of `file`, even one that the body has hidden. */
function* closeWhole(close: FileTask<unknown>, { openFlag }: Borrower): FileTask<void> {
  try {
    // The body may have left a layer of its own open, such as gzip, whose output belongs in the file.
    for (const layer of outermostFirst()) yield () => layer.settleIfOn?.(openFlag);
    yield* close;
  } catch (error) {
    if (!closeFailures.has(openFlag)) throw error;
  }
  const first = closeFailures.get(openFlag);
  if (first) throw first.error;
}
