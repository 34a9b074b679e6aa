// @ts-check
// Shows the results of the query in the page's address.
import { Engine, load } from "./engine.js";
import { nameRoot, stem, words } from "./words.js";

/** @typedef {(word: string) => boolean} IsSought */

const HITS_A_PAGE = 10;
const WORDS_A_PASSAGE = 32;

const asked = new URLSearchParams(location.search);
const text = asked.get("q")?.trim() ?? "";
const current = Math.max(1, Number.parseInt(asked.get("page") ?? "") || 1);

const find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(string | Node)[]} children
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} plain
 * @param {IsSought} isSought
 */
function marked(plain, isSought) {
  let done = 0;
  const pieces = words(plain).flatMap(({ word, start, end }) =>
    isSought(word) ? [plain.slice(done, start), element("mark", {}, plain.slice(start, (done = end)))] : [],
  );
  return [...pieces, plain.slice(done)];
}

/**
 * The stretch with the most of the different words sought.
 * @param {string} whole
 * @param {IsSought} isSought
 */
function passage(whole, isSought) {
  const all = words(whole);
  const stems = all.map(({ word }) => isSought(word) && stem(word));
  let [first, found] = [0, 0];
  for (const at of [...stems.keys()].filter((at) => stems[at])) {
    const from = Math.max(0, at - 6);
    const count = new Set(stems.slice(from, from + WORDS_A_PASSAGE).filter(Boolean)).size;
    if (count > found) [first, found] = [from, count];
  }
  const next = all[first + WORDS_A_PASSAGE];
  const shown = whole.slice(first ? all[first].start : 0, next?.start).trim();
  return { shown: `${first ? "… " : ""}${shown}${next ? " …" : ""}`, found };
}

/** The text of a page is in the reader's HTML. A result can do without it. */
async function pageText(/** @type {string} */ address) {
  const html = await load(address).then((response) => response.text(), () => "");
  return new DOMParser().parseFromString(html, "text/html").querySelector(".page-text")?.textContent ?? "";
}

/**
 * @param {import("./engine.js").Entry} entry
 * @param {number} page
 * @param {IsSought} isSought
 */
async function result({ html, about, reader }, page, isSought) {
  const item = element("ol", { innerHTML: html }).children[0];
  for (const line of item.querySelectorAll(".title, .authors")) {
    line.replaceChildren(...marked(line.textContent ?? "", isSought));
  }
  const href = reader && page ? `../${reader.replace(/1\.html$/, `${page}.html`)}` : null;
  let snippet = passage(about, isSought);
  if (href && !snippet.found) snippet = passage((await pageText(href)) || about, isSought);
  const link = href ? [" ", element("a", { className: "page", href }, `page\u00a0${page}`)] : [];
  if (snippet.shown || href) {
    item.lastElementChild?.before(element("p", { className: "snippet" }, ...marked(snippet.shown, isSought), ...link));
  }
  return item;
}

/** @param {number} total */
function showPager(total) {
  const link = (/** @type {string} */ label, /** @type {number} */ page) =>
    element("a", { href: `?${new URLSearchParams({ q: text, page: String(page) })}` }, label);
  const pager = find("#results .pager");
  if (current > 1) pager.append(link("← Previous", current - 1));
  if (current * HITS_A_PAGE < total) pager.append(link("Next →", current + 1));
  pager.hidden = !pager.hasChildNodes();
}

async function search() {
  const engine = await Engine.open();
  const terms = engine.parse(text);
  const hits = await engine.search(terms);
  /** @type {IsSought} */
  const isSought = (word) =>
    terms.some(({ sought, isPrefix }) =>
      sought.some((one) => stem(one.word) === stem(word) || nameRoot(one.word) === nameRoot(word) || (isPrefix && word.startsWith(one.word))),
    );
  const shown = hits.slice((current - 1) * HITS_A_PAGE, current * HITS_A_PAGE);
  const items = shown.map(async ({ doc, page }) => result(await engine.entry(doc), page, isSought));
  find("#results .entries").append(...(await Promise.all(items)));
  showPager(hits.length);
  return `${hits.length ? hits.length.toLocaleString("en") : "No"} result${hits.length === 1 ? "" : "s"}`;
}

if (text) {
  Object.assign(find("input[name=q]"), { value: text });
  document.title = document.title.replace("Search", () => text);
  find("#total").textContent = "Searching…";
  find("#results").hidden = false;
  find("#total").textContent = await search().catch((error) => `The search failed: ${error.message}`);
}
