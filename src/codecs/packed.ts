const RADIX = 46;

/**
 * Expands a list of integers from the generated tables.
 *
 * `packed` is a series of tokens in base 46, high digit first, counted from "#"; every digit but the last has 46 added.
 * An even token is one number, as a signed change from the last that was not copied. An odd token is a command with a
 * count: 0 counts upwards from there, 1 copies earlier numbers, and 2 sets how far back those lie. Copies may reach
 * into `dictionary`, which is taken to come first.
 */
export function unpack(packed: string, dictionary: readonly number[] = []): number[] {
  const list = dictionary.slice();
  let last = 0;
  let distance = 0;
  let token = 0;
  for (let index = 0; index < packed.length; index++) {
    const digit = packed.charCodeAt(index) - 35;
    token = token * RADIX + (digit % RADIX);
    if (digit >= RADIX) continue;
    const half = Math.floor(token / 2);
    const count = Math.floor(half / 3);
    if (token % 2 === 0) {
      last += half % 2 === 0 ? half / 2 : -(half + 1) / 2;
      list.push(last);
    } else if (half % 3 === 2) {
      distance = count;
    } else {
      for (let left = count; left > 0; left--) list.push(half % 3 === 0 ? ++last : list[list.length - distance]);
    }
    token = 0;
  }
  return list.slice(dictionary.length);
}
