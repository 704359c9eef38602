// Each browser opens the server's page with a new profile, and is kept from calling any other host.
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fromPath, start } from "./programs.mjs";
import { bundle, newFolder } from "./project.mjs";
import { ORIGIN, reportFrom, scripts } from "./server.mjs";

/**
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<string[]>}
 */
function openPage(command, args, env) {
  scripts.set("/page.js", bundle("page.mjs")).set("/worker.js", bundle("worker.mjs"));
  const home = newFolder("home");
  return reportFrom(start(command, [...args, ORIGIN], { env: { HOME: home, TMPDIR: home, ...env } }));
}

export function inChromium() {
  return openPage(process.env.CHROMIUM ?? fromPath("chromium", "chromium-browser", "google-chrome"), [
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    "--headless",
    // Without this, a headless Chromium may leave as soon as the page has loaded.
    "--remote-debugging-port=0",
    `--user-data-dir=${newFolder("chromium")}`,
    "--no-first-run",
    "--no-pings",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-breakpad",
    "--disable-component-update",
    "--disable-dev-shm-usage",
    "--disable-domain-reliability",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ]);
}

const FIREFOX_PREFERENCES = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.max_script_run_time": 0,
  "dom.push.connection.enabled": false,
  "extensions.getAddons.cache.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
};

export function inFirefox() {
  const profile = newFolder("firefox");
  const lines = Object.entries(FIREFOX_PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
  writeFileSync(join(profile, "user.js"), lines.join(""));
  return openPage(fromPath("firefox-esr", "firefox"), ["--headless", "--no-remote", "--profile", profile], {
    MOZ_CRASHREPORTER_DISABLE: "1",
  });
}

/** WebKitGTK's own small browser, which has no telemetry, and needs a display. */
export function inWebKit() {
  const browser = readdirSync("/usr/lib")
    .flatMap((folder) => ["4.1", "4.0"].map((api) => `/usr/lib/${folder}/webkit2gtk-${api}/MiniBrowser`))
    .find(existsSync);
  if (!browser) throw new Error("WebKitGTK's MiniBrowser is not installed: it comes with Debian's webkit2gtk-driver");
  return openPage(fromPath("xvfb-run"), ["--auto-servernum", browser], {
    NO_AT_BRIDGE: "1",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  });
}
