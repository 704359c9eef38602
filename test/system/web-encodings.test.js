// The web's encodings against a real Chromium: the one in $CHROMIUM, or on the PATH.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { decode, encode, lookupCodec } from "layerio";
import { wrap } from "layerio/async";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { WEB_LABELS } from "../../scripts/tables/web.mjs";
import { damagedBytes, MULTIBYTE } from "../codecs/web-inputs.js";
import { runs } from "../support/helpers.js";
import { serve } from "../support/servers.js";

const NAMES = Object.keys(WEB_LABELS);
const DECODABLE = NAMES.filter((name) => name !== "replacement");
let browser;
let page;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath });
  page = await browser.newPage();
});
afterAll(() => browser?.close());

/** Every sequence with one byte from each of `ranges`, each between `before` and `after`. */
function everyCode(ranges, before = [], after = [0x0a]) {
  const width = before.length + ranges.length + after.length;
  const count = ranges.reduce((product, [low, high]) => product * (high - low + 1), 1);
  const data = Buffer.alloc(count * width, Uint8Array.of(...before, ...ranges.map(() => 0), ...after));
  for (let index = 0; index < count; index++) {
    for (let place = ranges.length - 1, rest = index; place >= 0; place--) {
      const [low, high] = ranges[place];
      data[index * width + before.length + place] = low + (rest % (high - low + 1));
      rest = Math.floor(rest / (high - low + 1));
    }
  }
  return data;
}

const [ANY, LEAD, DIGIT] = [
  [0, 0xff],
  [0x81, 0xfe],
  [0x30, 0x39],
];

function codesOf(name) {
  if (name.startsWith("utf-16"))
    return [
      everyCode([ANY, ANY], [], [0x20, 0x20]),
      everyCode([[0xd7, 0xe0], ANY, [0xd7, 0xe0], [0xd7, 0xe0]], [], []),
    ];
  if (name === "utf-8")
    return [
      everyCode([ANY, ANY]),
      everyCode([
        [0xe0, 0xf5],
        [0x7f, 0xc0],
        [0x7f, 0xc0],
        [0xbf, 0xc0],
      ]),
    ];
  if (!MULTIBYTE.includes(name)) return [everyCode([ANY])];
  if (name === "iso-2022-jp")
    return ["(B", "(J", "(I", "$B", "$@"].map((set) =>
      everyCode([ANY, ANY], Buffer.from(`\x1b${set}`), Buffer.from("\x1b(B\n")),
    );
  const longer =
    name === "euc-jp"
      ? [everyCode([ANY, ANY], [0x8f])]
      : name.startsWith("gb")
        ? [everyCode([LEAD, DIGIT, LEAD, DIGIT])]
        : [];
  return [everyCode([ANY, ANY]), ...longer];
}

/**
 * Where Chromium 156 departs from the standard. It garbles the four Big5 codes that stand for two characters, stays in
 * JIS X 0212 after a bad code of that set, and drops the error of a byte after a bad escape sequence.
 * test/codecs/web.test.js covers such input.
 */
const CHROMIUM_FAULTS = {
  big5: /\x88[\x62\x64\xa3\xa5]/g,
  "euc-jp": /\x8f(?=[\xa1-\xfe](?![\xa1-\xfe]))/g,
  // biome-ignore lint/suspicious/noControlCharactersInRegex: ESC is what is looked for
  "iso-2022-jp": /\x1b(?=\$(?![@B])|\((?![BIJ]))/g,
};

function withoutChromiumFaults(name, input) {
  const pattern = CHROMIUM_FAULTS[name];
  return pattern ? Buffer.from(Buffer.from(input).toString("latin1").replace(pattern, "\0\0"), "latin1") : input;
}

function decodeInBrowser(name, inputs) {
  return page.evaluate(
    ([name, inputs]) => inputs.map((input) => new TextDecoder(name).decode(Uint8Array.fromBase64(input))),
    [name, inputs.map((input) => Buffer.from(input).toString("base64"))],
  );
}

/** The first few lines that differ, so that a failure can be read. */
function differences(ours, theirs) {
  if (ours === theirs) return [];
  const [ourLines, theirLines] = [ours.split("\n"), theirs.split("\n")];
  const found = theirLines.flatMap((line, index) =>
    line === ourLines[index] ? [] : [[index.toString(16), escape(ourLines[index]), escape(line)]],
  );
  return [
    `${found.length} of ${theirLines.length} lines, where we have ${ourLines.length}`,
    ...found.slice(0, 8).map(String),
  ];
}

test("every label names the same encoding", async () => {
  const labels = DECODABLE.flatMap((name) => [name, ...WEB_LABELS[name]]);
  const names = await page.evaluate(
    (labels) => labels.map((label) => `web:${new TextDecoder(label).encoding}`),
    labels,
  );
  expect(labels.map((label) => lookupCodec(`web:${label}`).name)).toEqual(names);
});

test.each(DECODABLE)("every code of %s decodes alike", async (name) => {
  const inputs = codesOf(name).map((input) => withoutChromiumFaults(name, input));
  const texts = await decodeInBrowser(name, inputs);
  for (const [index, input] of inputs.entries())
    expect(differences(decode(input, `web:${name}`, "replace"), texts[index])).toEqual([]);
});

test.each([...MULTIBYTE, "utf-8", "utf-16le", "utf-16be"])("damaged %s decodes alike", async (name) => {
  // TextDecoder is not overruled by a mark, so none may come first.
  const inputs = fc
    .sample(damagedBytes, runs(3000))
    .filter(([first]) => first < 0xef)
    .map((input) => withoutChromiumFaults(name, input));
  const texts = await decodeInBrowser(name, inputs);
  const differing = inputs.flatMap((input, index) => {
    const ours = decode(input, `web:${name}`, "replace");
    return ours === texts[index]
      ? []
      : [`${Buffer.from(input).toString("hex")} ${escape(ours)} ${escape(texts[index])}`];
  });
  expect(differing.sort((a, b) => a.length - b.length).slice(0, 8)).toEqual([]);
});

test("a response is read as the browser reads it, by its mark or else by its charset", async () => {
  const url = await serve((request, response) => {
    const [, charset, body = ""] = request.url.split("/");
    response.writeHead(200, { "content-type": `text/plain; charset=${charset}` }).end(Buffer.from(body, "hex"));
  });
  await page.goto(`${url}utf-8`);
  const urls = NAMES.flatMap((name) =>
    ["a4a26162", "efbbbfc3a9", "fffee900", "feff00e9"].map((body) => `${url}${name}/${body}`),
  );
  const texts = await page.evaluate(
    (urls) =>
      urls.map((url) => {
        const request = new XMLHttpRequest();
        request.open("GET", url, false);
        request.send();
        return request.responseText;
      }),
    urls,
  );
  for (const [index, url] of urls.entries())
    expect.soft(await wrap(await fetch(url), { errors: "replace" }).read(), url).toBe(texts[index]);
});

test.each(MULTIBYTE)("every character is written in %s as in the query of a link", async (name) => {
  await page.goto(
    await serve((_, response) => response.writeHead(200, { "content-type": `text/html; charset=${name}` }).end()),
  );
  const planes = [
    [0x80, 0xd800],
    [0xe000, 0x10100],
    [0x20000, 0x30000],
  ];
  const characters = planes.flatMap(([start, end]) =>
    Array.from({ length: end - start }, (_, index) => String.fromCodePoint(start + index)),
  );
  const text = `${characters.join("_|_")}_`;
  const query = await page.evaluate((text) => {
    const link = document.createElement("a");
    return text
      .match(/(?:.*?\|){1,500}|.+/gs)
      .map((part) => Object.assign(link, { href: `?${part}` }).search.slice(1))
      .join("");
  }, text);
  const ours = Buffer.from(encode(text, `web:${name}`, "xmlcharrefreplace")).toString("latin1");
  const theirs = query.replace(/%([0-9A-F]{2})/g, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
  expect(differences(ours.replaceAll("_|_", "\n"), theirs.replaceAll("_|_", "\n"))).toEqual([]);
});
