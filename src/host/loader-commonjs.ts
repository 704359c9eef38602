// The twin of loader.ts in dist/bundled.
import { builtin } from "./builtin-module.js";
import type * as loader from "./loader.js";

// Jest hands out its mocks through this function. It is missing if a bundler has taken this build after all.
const own: Partial<NodeJS.Module> = module;

export const requireFs: typeof loader.requireFs = () => own.require?.("node:fs") ?? builtin("node:fs");

export const requireInstalled: typeof loader.requireInstalled = (name) => {
  // Jest's own `require` cannot load an ES module, and its `process` leads only to that.
  const realProcess: NodeJS.Process = builtin("node:vm").runInThisContext("process");
  return realProcess.getBuiltinModule("node:module").createRequire(__filename)(name);
};
