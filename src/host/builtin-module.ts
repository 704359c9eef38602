// `import` of a built-in module evaluates all its lazy exports, which for `node:fs` alone costs several milliseconds.

/** A built-in module, which is loaded when it is first asked for. */
export const builtin: typeof process.getBuiltinModule = (name: string) => {
  if (typeof globalThis.process?.getBuiltinModule === "function") return process.getBuiltinModule(name);
  throw new Error(
    'this part of layerio needs Node 20.19 or 22.12 and later, Bun or Deno: elsewhere, use "layerio/web"',
  );
};
