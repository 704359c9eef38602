type Class = abstract new (...values: never[]) => object;

const markOf = (name: string): symbol => Symbol.for(`layerio.class.${name}`);

/** Makes the instances of `type` count as those of the branded class called `name`. */
export function countAs(type: Class, name: string): void {
  Object.defineProperty(type.prototype, markOf(name), { value: true });
}

/**
 * Makes `instanceof type` hold for the same class of another installed copy of this package. `name` is what the copies
 * know it by, since a minifier changes the name of a class.
 */
export function brand(type: Class, name: string): void {
  const mark = markOf(name);
  countAs(type, name);
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: Class, value: unknown): boolean {
      // Subclasses inherit this method, and keep the ordinary test.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === "object" && value !== null && mark in value;
    },
  });
}
