// npm run soak:rotation [-- ROTATIONS [SCHEME...]]. LAYERIO_SEED picks other moments. It needs logrotate.
import { runRotations, SCHEMES } from "./rotation-run.mjs";

const [rotations = 200, ...chosen] = process.argv.slice(2);
const seed = Number(process.env.LAYERIO_SEED ?? 1);

const outcomes = await Promise.allSettled(
  (chosen.length > 0 ? chosen : Object.keys(SCHEMES)).map(async (scheme) => {
    const { faults, kills, written, kept, shipped } = await runRotations(scheme, Number(rotations), seed);
    const counts = `${rotations} rotations, ${kills} kills, ${written} lines written, ${kept} kept, ${shipped} shipped`;
    console.log(`${scheme}, seed ${seed}: ${counts}: ${faults.join("; ") || "right"}`);
    if (faults.length > 0) process.exitCode = 1;
  }),
);
for (const { status, reason } of outcomes) if (status === "rejected") throw reason;
