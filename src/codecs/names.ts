/** What is left of a name without letter case and punctuation. Names with the same key mean the same. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/**
 * Reads a generated list into rows of a canonical name and its aliases. Commas part the rows and spaces the names;
 * "*" stands for the number that ends the canonical name.
 */
export function parseNames(list: string): string[][] {
  return list.split(",").map((row) => row.replaceAll("*", /^\S*?(\d*)( |$)/.exec(row)?.[1] ?? "").split(" "));
}

/** How many insertions, deletions, changes and swaps of neighbours turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] =
        i === 0 ? j : Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + +(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The first of `candidates` that is most like `key`. */
export function nearestKey(key: string, candidates: string[]): string {
  const distances = candidates.map((candidate) => editDistance(key.slice(0, 40), candidate));
  return candidates[distances.indexOf(Math.min(...distances))];
}
