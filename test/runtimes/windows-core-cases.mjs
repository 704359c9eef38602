// The core cases on Windows, but for those that fetch: Node's fetch does not work under Wine.
import { runCases, same } from "./checks.mjs";
import { portableCases } from "./portable-cases.mjs";

same(process.platform, "win32");
const cases = Object.entries(portableCases()).filter(([name]) => !name.includes("fetch"));
const report = await runCases(Object.fromEntries(cases));
console.log(report.join("\n"));
if (!report.every((entry) => entry.startsWith("ok "))) process.exitCode = 1;
