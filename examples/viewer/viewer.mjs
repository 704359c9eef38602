// Shows the start, the end and any place of a local file, and reads only those.
import "layerio/cjk";
import { LimitError, wrapAsync } from "layerio/web";

/** A file with no line ends is not searched further than this. */
const LONGEST_LINE = 1_000_000;
const SHOWN_CHARACTERS = 2000;

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [chooser, encoding, slider, offset] = /** @type {HTMLInputElement[]} */ (
  ["file", "encoding", "slider", "offset"].map(element)
);

let file = new File([], "");
/** The latest call of `show` for each list. An earlier one that ends later must not draw. */
const latest = new Map();

/**
 * @param {string} text
 * @param {string} className
 */
function row(text, className = "") {
  const textContent = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  return Object.assign(document.createElement("li"), { textContent, className });
}

/**
 * Fills the list `id` with the first `count` lines that `options` give.
 * @param {string} id
 * @param {number} count
 * @param {{ start?: number, end?: number, reverse?: boolean }} options
 */
async function show(id, count, options) {
  const text = wrapAsync(file, { encoding: encoding.value || null, errors: "replace", maxLineLength: LONGEST_LINE });
  latest.set(id, text);
  const rows = [];
  try {
    for await (const line of text.lines(options)) if (rows.push(row(line)) === count) break;
    if (rows.length === 0) rows.push(row("No line begins here.", "note"));
  } catch (error) {
    rows.push(row(error instanceof LimitError ? "This line is too long to show." : String(error), "note"));
  } finally {
    await text.close();
  }
  if (latest.get(id) === text) element(id).replaceChildren(...(options.reverse ? rows.reverse() : rows));
}

/** @param {number} place */
function jumpTo(place) {
  const start = Math.min(Math.max(Math.floor(place) || 0, 0), file.size);
  slider.value = offset.value = String(start);
  element("percent").textContent = `${((100 * start) / (file.size || 1)).toFixed(1)}%`;
  show("middle", 12, { start, end: start + LONGEST_LINE });
}

/** @param {number} place */
function showAll(place) {
  show("first", 6, {});
  show("last", 6, { reverse: true });
  jumpTo(place);
}

/** @param {File | undefined} chosen */
function open(chosen) {
  if (!chosen) return;
  file = chosen;
  document.title = element("name").textContent = file.name;
  element("size").textContent = `${file.size.toLocaleString("en")} bytes`;
  slider.max = offset.max = String(file.size);
  element("welcome").hidden = true;
  document.querySelector("main")?.removeAttribute("hidden");
  showAll(file.size / 2);
}

chooser.onchange = () => open(chooser.files?.[0]);
encoding.onchange = () => showAll(offset.valueAsNumber);
slider.oninput = () => jumpTo(slider.valueAsNumber);
offset.onchange = () => jumpTo(offset.valueAsNumber);
// A step of one byte would not move the view, so the arrow keys move by a hundredth of the file.
slider.onkeydown = (event) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  jumpTo(slider.valueAsNumber + direction * Math.ceil(file.size / 100));
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
};
