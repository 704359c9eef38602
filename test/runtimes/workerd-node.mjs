// A Cloudflare worker with nodejs_compat, which has files in memory under /tmp. The bundler defines ORIGIN.
import * as sync from "layerio";
import * as async from "layerio/async";
import { collect, failure, postReport, runCases, same } from "./checks.mjs";
import { portableCases } from "./portable-cases.mjs";

const fileCases = (name, { open, lines }) => ({
  async [`${name} files`]() {
    const path = `/tmp/${name}.txt`;
    for (const mode of ["w", "a"]) {
      const stream = await open(path, mode, { encoding: "cp932" });
      await stream.write(`東京 ${mode}\n`);
      await stream.close();
    }
    same(await collect(lines(path, { encoding: "cp932" })), ["東京 w", "東京 a"]);
    same(await collect(lines(path, { encoding: "cp932", reverse: true })), ["東京 a", "東京 w"]);
    same((await failure(() => open("/tmp/missing"))).name, "FileNotFoundError");
  },
});

const cases = { ...portableCases(ORIGIN), ...fileCases("sync", sync), ...fileCases("async", async) };
export default { test: async () => postReport(ORIGIN, await runCases(cases)) };
