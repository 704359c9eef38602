/** Gives the instances of `iterator` the helpers (`map`, `take` and so on) of engines that have them. */
export function inheritIteratorHelpers(iterator: { prototype: object }): void {
  Object.setPrototypeOf(iterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())));
}
