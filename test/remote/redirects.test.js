import { OSError, openUrl } from "layerio/async";
import { expect, test } from "vitest";
import { failure, using } from "../support/helpers.js";
import { contentFor, linesOf, serveFile } from "./file-server.js";

const CONTENT = contentFor(linesOf(8000, "línea".repeat(14)));
const HEADERS = { authorization: "Bearer s3cret", "X-Api-Key": "s3cret", cookie: "id=s3cret" };
const to = (location, status = 302) => ({ status, headers: { location } });
const secretsIn = ({ headers }) => Object.values(headers).filter((value) => value.includes("s3cret")).length;

/** Reads at two places, and so with two requests. */
async function expectContentAt(url, options) {
  await using(openUrl(url, "rb", options), async (file) => {
    for (const offset of [0, 500_000]) {
      await file.seek(offset);
      expect(Buffer.from(await file.read(50))).toEqual(CONTENT.subarray(offset, offset + 50));
    }
  });
}

test.each([
  ["an object", { headers: HEADERS }],
  ["a Headers", { headers: new Headers(HEADERS) }],
  ["pairs, with a fetch of the user's", { headers: Object.entries(HEADERS), fetch: (url, init) => fetch(url, init) }],
])("headers as %s follow a redirect within the origin, and none beyond it", async (_, options) => {
  const other = await serveFile(CONTENT);
  const home = await serveFile(CONTENT, (_, { url }) => (url === "/" ? to("/moved", 308) : to(other.url, 307)));
  await expectContentAt(home.url, options);
  expect([home.requests.map(secretsIn), other.requests.map(secretsIn)]).toEqual([
    [3, 3],
    [0, 0],
  ]);
});

test("headers do not return with a redirect from another origin", async () => {
  const home = await serveFile(CONTENT, (answer, { url }) => (url === "/" ? to(other.url) : answer));
  const other = await serveFile(CONTENT, () => to(`${home.url}chosen`));
  await expectContentAt(home.url, { headers: HEADERS });
  expect(home.requests.map(secretsIn)).toEqual([3, 0, 0]);
});

test("a refusal by the other origin says that it was not given the headers", async () => {
  const other = await serveFile(CONTENT, () => ({ status: 401 }));
  const { url } = await serveFile(CONTENT, () => to(other.url));
  await expect(openUrl(url, { headers: HEADERS })).rejects.toThrow(/status 401.*another origin/);
});

test("credentials in the URL become a header, which stays at its origin", async () => {
  const other = await serveFile(CONTENT);
  const home = await serveFile(CONTENT, () => to(other.url));
  await expectContentAt(home.url.replace("//", "//mé:p%40ss%@"));
  expect([...home.requests, ...other.requests].map(({ headers }) => headers.authorization)).toEqual([
    `Basic ${Buffer.from("mé:p@ss%").toString("base64")}`,
    undefined,
    undefined,
  ]);
});

test.each([{}, HEADERS])("a signed target that has expired is asked for anew (headers: %j)", async (headers) => {
  const used = new Set();
  const store = await serveFile(CONTENT, (answer, { url }) =>
    used.has(url) ? { status: 403 } : used.add(url) && answer,
  );
  const home = await serveFile(CONTENT, (_, { number }) => to(`${store.url}?signature=${number}`));
  await expectContentAt(home.url, { headers, retries: 0 });
  expect(store.requests.map(({ url }) => url.at(-1))).toEqual(["1", "1", "2"]);
});

test.each([
  ["for ever", "/", /too often/],
  ["to another scheme", "data:,text", /not a plain HTTP URL/],
  ["to no URL", "http://", /not a plain HTTP URL/],
])("a redirect %s is an error", async (_, location, message) => {
  const { url } = await serveFile(CONTENT, () => to(location));
  const error = await failure(() => openUrl(url, { headers: HEADERS }));
  expect([error instanceof OSError, error.message]).toEqual([true, expect.stringMatching(message)]);
  expect(await failure(() => openUrl(url, { retries: 0 }))).toBeInstanceOf(OSError);
});

test("a fetch that follows redirects against orders is reported", async () => {
  const other = await serveFile(CONTENT);
  const { url } = await serveFile(CONTENT, () => to(other.url));
  const careless = (address, { headers }) => fetch(address, { headers });
  await expect(openUrl(url, { headers: HEADERS, fetch: careless })).rejects.toThrow(/ignored { redirect: "manual" }/);
});
