import { type Place, START } from "../checkpoint.js";
import { readBeginning } from "../reading/beginning.js";
import type { LogFile } from "../reading/log-file.js";
import { Reader } from "../reading/reader.js";
import type { Settings } from "../settings.js";
import { warnOfUnreadableFile } from "../warnings.js";
import { awaitsTruncation, isStartOf } from "./copies.js";
import { directoryOf, type Generation, isNewer, statusAt } from "./listing.js";
import { type Found, Search } from "./search.js";

interface Outcome {
  readonly found: Found | null;
  /** The generations before it that had to be passed over, with the reasons. */
  readonly unreadable: readonly [path: string, error: Error][];
  /** Whether time alone may bring another outcome. */
  readonly isUndecided: boolean;
}

/** A search looks at every rotated file, so while the directory and the live file stay the same it is this rare. */
const REPEAT_MS = 3000;

const NOTHING: Outcome = { found: null, unreadable: [], isUndecided: false };

/** Finds the generation to go on with. An empty one does not count: the writer has not yet moved to it. */
export class Successors {
  readonly #settings: Settings;
  /** The last search, if it found nothing. */
  #fruitless: { from: unknown; state: string; until: number } | null = null;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** What comes after `current`, or if there is none, after the places in `awaited`. */
  async find(lingering: readonly Reader[], current: Reader | null, awaited: readonly Place[]): Promise<Found | null> {
    const { path } = this.#settings;
    const live = await statusAt(path);
    if (current !== null && live?.inode === current.file.status.inode) return null;
    const from = current ?? awaited;
    const state = [(await directoryOf(path))?.mtimeNs, live?.inode, live?.size, live?.changed].join();
    const last = this.#fruitless;
    if (last?.from === from && last.state === state && performance.now() < last.until) return null;
    const { found, unreadable, isUndecided } = await Search.run(this.#settings, (search) =>
      successor(search, lingering, current, awaited),
    );
    this.#fruitless = found === null && !isUndecided ? { from, state, until: performance.now() + REPEAT_MS } : null;
    if (found !== null) for (const [name, error] of unreadable) warnOfUnreadableFile(name, error);
    return found;
  }
}

async function successor(
  search: Search,
  lingering: readonly Reader[],
  current: Reader | null,
  awaited: readonly Place[],
): Promise<Outcome> {
  const place = current?.place ?? (awaited.at(-1) as Place);
  const own = current && (await generationOf(search, current));
  if (own) {
    // Under a name such as app.log.tmp, the file is on its way to being copied and deleted.
    const spent = own.name?.numbers.length === 0 ? current.file : undefined;
    return firstWithContent(search, search.listing.after(own), place.codec, spent);
  }
  // The content is gone, or there has been none. Times must tell what is newer, after all that is known to be older.
  const older: (Generation | undefined)[] = [];
  for (const reader of lingering) older.push(await generationOf(search, reader));
  for (const done of current === null ? awaited.slice(0, -1) : []) older.push(await firstThatBegins(search, done));
  const sequence = search.listing.sequenceAround(place);
  const rest = sequence.slice(sequence.findLastIndex((generation) => older.includes(generation)) + 1);
  const first = rest.findIndex((generation) => isNewer(generation, place));
  return firstWithContent(search, first < 0 ? [] : rest.slice(first), place.codec, current?.file);
}

/** A file that is held open keeps its inode to itself. If that has no name left, the file may have been compressed. */
async function generationOf(search: Search, { file, place }: Reader): Promise<Generation | undefined> {
  const { listing } = search;
  const compressed = listing.byLikelihood(place).filter(({ name }) => name?.isCompressed);
  const same = listing.all.find(({ status }) => status.inode === file.status.inode);
  return same ?? (await search.find(place, compressed))?.generation;
}

async function firstThatBegins(search: Search, place: Place): Promise<Generation | undefined> {
  for (const generation of search.listing.byLikelihood(place)) {
    if (generation.name !== null && (await search.beginsLike(generation, place))) return generation;
  }
  return undefined;
}

/** Passes over a copy of `spent`, compressed or not, which may lack what was written to that file late. */
async function firstWithContent(
  search: Search,
  generations: readonly Generation[],
  codec: string,
  spent?: LogFile,
): Promise<Outcome> {
  const unreadable: [string, Error][] = [];
  for (const generation of generations) {
    if (generation.status.size === 0 && !generation.name?.isCompressed) continue;
    const file = await search.tryOpen(generation);
    if (file instanceof Error) {
      unreadable.push([generation.path, file]);
    } else if (await awaitsTruncation(search, generation)) {
      return { ...NOTHING, isUndecided: true };
    } else if (!(spent && generation.name !== null && (await isStartOf(file, spent)))) {
      const beginning = await readBeginning(file, search.settings, codec, generation.name !== null);
      const reader = beginning && (await Reader.open(file, beginning, START, search.settings.text));
      if (reader !== null) return { found: search.keep({ generation, reader }), unreadable, isUndecided: false };
      if (file.failure !== null) unreadable.push([generation.path, file.failure]);
    }
  }
  return NOTHING;
}
