import { emptyPlace, type Place } from "../checkpoint.js";
import type { Reader } from "../reading/reader.js";
import type { Settings } from "../settings.js";
import { findDivergingCopy } from "./copies.js";
import { isNewer } from "./listing.js";
import { type Found, Search } from "./search.js";

/** What has become of the places of a checkpoint. */
export interface Resumption {
  readonly lingering: readonly Reader[];
  readonly current: Reader | null;
  /** If there is no `current`, the places that tell which content is newer. */
  readonly awaited: readonly Place[];
  /** Whether the log has neither that content nor any newer file. */
  readonly isEmpty: boolean;
}

export function findPlaces(settings: Settings, places: readonly Place[]): Promise<Resumption> {
  const last = places.at(-1) as Place;
  return Search.run(settings, async (search) => {
    const { listing } = search;
    const found = search.keep(await findCurrent(search, last));
    const taken = new Set(found ? [found.generation, ...listing.after(found.generation)] : [listing.live]);
    const lingering: Reader[] = [];
    for (const place of places.slice(0, -1).reverse()) {
      const candidates = place.back === "done" ? [] : listing.byLikelihood(place).filter((one) => !taken.has(one));
      const older = search.keep(await search.find(place, candidates));
      if (older === null) continue;
      taken.add(older.generation);
      lingering.unshift(older.reader);
    }
    return {
      lingering,
      current: found?.reader ?? null,
      awaited: [...places.filter(({ back }) => back === "done"), emptyPlace(last.id, last.modified, last.codec)],
      isEmpty:
        found === null && lingering.length === 0 && !listing.sequenceAround(last).some((one) => isNewer(one, last)),
    };
  });
}

async function findCurrent(search: Search, place: Place): Promise<Found | null> {
  const { listing } = search;
  const found = await search.find(place, listing.byLikelihood(place));
  const isStillLive = found?.generation.name === null && listing.isFileOf(found.generation, place);
  return (isStillLive ? await findDivergingCopy(search, place, listing.sequence()) : null) ?? found;
}
