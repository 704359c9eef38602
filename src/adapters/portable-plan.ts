import { findEncoding } from "../codecs/registry.js";
import { checkProgress, PROGRESS_OPTIONS } from "../engine/progress.js";
import { planStack, type StackKit } from "../engine/stack.js";

/** `StackKit.plan` for the layers that every runtime has. */
export const planPortable: StackKit["plan"] = (second, third, known, owner) => {
  const plan = planStack(second, third, [...known, ...PROGRESS_OPTIONS], owner, findEncoding);
  checkProgress(plan);
  return plan;
};
