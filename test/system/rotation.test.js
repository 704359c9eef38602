import { expect, test } from "vitest";
import { runRotations, SCHEMES } from "../follow/rotation-run.mjs";

test.concurrent.each(Object.keys(SCHEMES))(
  "a shipper that is killed again and again delivers each line once, under logrotate's %s",
  async (scheme) => {
    const seed = Number(process.env.LAYERIO_SEED ?? 1);
    const { faults, kills, shipped } = await runRotations(scheme, scheme === "dateext" ? 8 : 30, seed);
    expect(faults).toEqual([]);
    expect(Math.min(kills, shipped)).toBeGreaterThan(0);
  },
);
