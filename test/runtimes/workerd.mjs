// A Cloudflare worker without Node's modules. The bundler defines ORIGIN.
import { postReport, runCases } from "./checks.mjs";
import { portableCases } from "./portable-cases.mjs";
import { usingCases } from "./using-cases.mjs";

export default { test: async () => postReport(ORIGIN, await runCases({ ...portableCases(ORIGIN), ...usingCases })) };
