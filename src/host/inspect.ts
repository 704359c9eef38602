type Inspect = (value: unknown, options: unknown) => string;

/** Makes Node, Bun and Deno print each instance of `base` as its class and a few telling properties. */
export function makeInspectable(base: { prototype: object }): void {
  Object.defineProperty(base.prototype, Symbol.for("nodejs.util.inspect.custom"), {
    configurable: true,
    writable: true,
    value(this: Record<string, unknown>, _depth: number, options: unknown, inspect: Inspect): string {
      const shown: Record<string, unknown> = {};
      try {
        for (const key of ["name", "mode", "encoding", "closed"])
          if ((this[key] ?? null) !== null) shown[key] = this[key];
      } catch {
        shown.detached = true;
      }
      return `${this.constructor.name} ${inspect(shown, options)}`;
    },
  });
}
