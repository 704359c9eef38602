// cpython.py has the same three.
export const LINES = Array.from(
  { length: 1024 },
  (_, index) => `INFO worker ${index} finished request ${index * 7919} in time\n`,
);

export const SIXTEEN_BYTES = new TextEncoder().encode("fifteen letters\n");

/** Spreads `index` over 0 to `limit`. */
export const scatter = (index, limit) => (index * 15485863) % limit;
