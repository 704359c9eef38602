// Cloudflare's runtime. Every fetch of the worker goes to the test server.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fromNpm, start } from "./programs.mjs";
import { bundle, newFolder } from "./project.mjs";
import { ORIGIN, PORT, reportFrom } from "./server.mjs";

/**
 * @param {string} entry the module with the cases
 * @param {string} date the compatibility date
 * @param {string[]} flags
 * @returns {Promise<string[]>}
 */
export function inWorkerd(entry, date, flags) {
  const folder = newFolder("workerd");
  // The conditions are those that Wrangler bundles with.
  const options = { conditions: ["workerd", "worker", "browser"], define: { ORIGIN: JSON.stringify(ORIGIN) } };
  const external = flags.includes("nodejs_compat") ? ["node:*"] : [];
  writeFileSync(join(folder, "worker.js"), bundle(entry, { ...options, external }));
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "server", external = (address = "127.0.0.1:${PORT}", http = ())),
      (name = "cases", worker = (
        modules = [(name = "worker.js", esModule = embed "worker.js")],
        compatibilityDate = "${date}",
        compatibilityFlags = ${JSON.stringify(flags)},
        globalOutbound = "server",
      )),
    ]);`,
  );
  return reportFrom(start(fromNpm("bin/workerd", "@cloudflare"), ["test", "config.capnp"], { cwd: folder }));
}
