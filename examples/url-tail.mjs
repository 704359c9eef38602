// Prints the last lines of a file on a server, and fetches little else.
// node examples/url-tail.mjs URL [count]
import { print } from "layerio";
import { openUrl } from "layerio/async";

const [url, count = "10"] = process.argv.slice(2);
const file = await openUrl(url);

/** @type {string[]} */
const last = [];
try {
  for await (const line of file.lines({ reverse: true })) if (last.unshift(line) >= Number(count)) break;
} finally {
  await file.close();
}
for (const line of last) print(line);
