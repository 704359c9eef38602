// Writes the format that src/codecs/packed.ts describes and reads.

const RADIX = 46;
const [RUN, COPY, DISTANCE] = [0, 1, 2];
/** How many of the cheapest ways to reach a place are followed. */
const BEAM = 4;
/** How many earlier occurrences of a number are tried as the source of a copy. */
const SOURCES = 80;
/** A step this long is taken without looking for a better one. */
const LONG_STEP = 300;

function spell(token) {
  const digit = (value) => String.fromCharCode(35 + value);
  let text = digit(token % RADIX);
  for (let rest = Math.floor(token / RADIX); rest > 0; rest = Math.floor(rest / RADIX)) {
    text = digit(RADIX + (rest % RADIX)) + text;
  }
  return text;
}

const literal = (change) => spell(change < 0 ? -4 * change - 2 : 4 * change);
const command = (kind, count) => spell((count * 3 + kind) * 2 + 1);

/** Searches for a short spelling of `numbers`, which may copy from `dictionary` and from themselves. */
export function pack(numbers, dictionary = []) {
  const all = [...dictionary, ...numbers];
  const occurrences = new Map();
  /** For each place, the cheapest way there for each copy distance. */
  const ways = Array.from({ length: all.length + 1 }, () => new Map());
  ways[dictionary.length].set(0, { cost: 0, distance: 0, last: 0, text: "", from: null });
  const cheapest = (place) => [...ways[place].values()].sort((a, b) => a.cost - b.cost).slice(0, BEAM);

  function stepsFrom(place) {
    const countWhile = (expected) => {
      let count = 0;
      while (place + count < all.length && all[place + count] === expected(count)) count++;
      return count;
    };
    const copyLength = (distance) => countWhile((count) => all[place + count - distance]);
    const beam = cheapest(place);
    const steps = [];
    for (const from of beam) {
      const { distance, last } = from;
      const runLength = countWhile((count) => last + count + 1);
      const copied = distance > 0 ? copyLength(distance) : 0;
      steps.push({ from, distance, last: all[place], count: 1, text: literal(all[place] - last) });
      steps.push({ from, distance, last: last + runLength, count: runLength, text: command(RUN, runLength) });
      steps.push({ from, distance, last, count: copied, text: command(COPY, copied) });
    }
    for (const source of occurrences.get(all[place])?.slice(-SOURCES) ?? []) {
      const distance = place - source;
      const count = copyLength(distance);
      steps.push({
        from: beam[0],
        distance,
        last: beam[0].last,
        count,
        text: command(DISTANCE, distance) + command(COPY, count),
      });
    }
    return steps.filter((step) => step.count > 0);
  }

  for (let place = 0, resumeAt = dictionary.length; place < all.length; place++) {
    for (const step of place >= resumeAt ? stepsFrom(place) : []) {
      const cost = step.from.cost + step.text.length;
      const rivals = ways[place + step.count];
      if (cost < (rivals.get(step.distance)?.cost ?? Infinity)) rivals.set(step.distance, { ...step, cost });
      if (step.count >= LONG_STEP) resumeAt = Math.max(resumeAt, place + step.count);
    }
    if (!occurrences.has(all[place])) occurrences.set(all[place], []);
    occurrences.get(all[place]).push(place);
  }

  const texts = [];
  for (let [way] = cheapest(all.length); way; way = way.from) texts.push(way.text);
  return texts.reverse().join("");
}
