// A browser's page. The cases run in a worker, whose failure to load is reported like any other.
import { postReport } from "./checks.mjs";

const worker = new Worker("/worker.js", { type: "module" });
worker.onmessage = ({ data }) => postReport(location.origin, data);
worker.onerror = ({ message }) => postReport(location.origin, [`FAILED to load: ${message}`]);
