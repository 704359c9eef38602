/** The key under which an iterator holds its stream, which would otherwise be collected, and so closed. */
export const OWNER: unique symbol = Symbol("layerio.owner");

/** Gives the instances of `iterator` the helpers (`map`, `take` and so on) of engines that have them. */
export function inheritIteratorHelpers(iterator: { prototype: object }): void {
  Object.setPrototypeOf(iterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())));
}
