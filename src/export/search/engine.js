// @ts-check
// Answers a query from the files beside this one, and fetches only the shards that hold its words.
import { nameRoot, stem, words } from "./words.js";

/**
 * @typedef {{version: string, documents: number, entriesAFile: number, stopWords: string[], starts: string[]}} Contents
 * @typedef {{html: string, about: string, reader: string | null}} Entry
 * @typedef {{weight: number, page: number}} Posting
 * @typedef {Map<number, Posting>} Postings By the document's number. The page is zero if only the record has it.
 * @typedef {{word: string, place: number}} Sought
 * @typedef {{sought: Sought[], isPrefix: boolean, isExcluded: boolean}} Term Several words make a phrase.
 */

const PLACES_A_PAGE = 65536;
const MOST_TERMS = 32;
const SHORTEST_PREFIX = 3;

class Reader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  get hasMore() {
    return this.at < this.bytes.length;
  }

  number() {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  run() {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }
}

/** Keys are compared as UTF-8, with a character for each byte. */
const bytewise = (/** @type {Uint8Array} */ bytes) => String.fromCharCode(...bytes);
const keyOf = (/** @type {string} */ text) => bytewise(new TextEncoder().encode(text));

/**
 * @param {string} name
 * @param {RequestInit} [options]
 */
export async function load(name, options) {
  const response = await fetch(new URL(name, import.meta.url), options);
  if (!response.ok) throw new Error(`${name}: status ${response.status}`);
  return response;
}

/** @param {Uint8Array} bytes */
function readPostings(bytes) {
  /** @type {Postings} */
  const postings = new Map();
  for (let reader = new Reader(bytes), doc = 0; reader.hasMore; ) {
    doc += reader.number();
    const byte = bytes[reader.at++];
    postings.set(doc, { weight: byte >> 1, page: byte & 1 ? reader.number() : 0 });
  }
  return postings;
}

/** @param {Postings[]} lists */
function unite(lists) {
  /** @type {Postings} */
  const all = new Map();
  for (const [doc, posting] of lists.flatMap((list) => [...list])) {
    if (posting.weight > (all.get(doc)?.weight ?? -1)) all.set(doc, posting);
  }
  return all;
}

export class Engine {
  /** @param {Contents} contents */
  constructor(contents) {
    this.contents = contents;
    /** @type {Map<string, Promise<Uint8Array>>} */
    this.files = new Map();
  }

  static async open() {
    return new Engine(await (await load("contents.json", { cache: "no-cache" })).json());
  }

  /**
   * @param {string} kind
   * @param {number} nth
   */
  file(kind, nth) {
    const name = `${kind}/${Math.floor(nth / 1000)}/${nth}.${kind === "entries" ? "json" : "bin"}?v=${this.contents.version}`;
    const bytes = this.files.get(name) ?? load(name).then(async (response) => new Uint8Array(await response.arrayBuffer()));
    this.files.set(name, bytes);
    return bytes;
  }

  /**
   * @param {number} doc
   * @returns {Promise<Entry>}
   */
  async entry(doc) {
    const each = this.contents.entriesAFile;
    return JSON.parse(new TextDecoder().decode(await this.file("entries", Math.floor(doc / each))))[doc % each];
  }

  /**
   * The keys from `first` to `last`: the postings of each, its shard, and its rank there.
   * @param {string} first
   * @param {string} last
   */
  async range(first, last = first) {
    const { starts } = this.contents;
    const shards = [...starts.keys()].filter((nth) => starts[nth] <= last && !(starts[nth + 1] <= first));
    const found = shards.map(async (shard) => {
      const keys = [];
      for (let reader = new Reader(await this.file("words", shard)), rank = 0; reader.hasMore; rank++) {
        const [key, bytes] = [bytewise(reader.run()), reader.run()];
        if (first <= key && key <= last) keys.push({ postings: readPostings(bytes), shard, rank });
      }
      return keys;
    });
    return (await Promise.all(found)).flat();
  }

  /**
   * A word's postings, each with its places.
   * @param {string} word
   */
  async placesOf(word) {
    /** @type {Map<number, {weight: number, places: number[]}>} */
    const all = new Map();
    for (const { postings, shard, rank } of await this.range(keyOf(stem(word)))) {
      const lists = new Reader(await this.file("places", shard));
      for (let skipped = 0; skipped < rank; skipped++) lists.run();
      const reader = new Reader(lists.run());
      for (const [doc, { weight }] of postings) {
        let place = 0;
        all.set(doc, { weight, places: Array.from({ length: reader.number() }, () => (place += reader.number())) });
      }
    }
    return all;
  }

  /** @param {Sought[]} sought */
  async phrase(sought) {
    const lists = await Promise.all(sought.map(({ word }) => this.placesOf(word)));
    /** @type {Postings} */
    const postings = new Map();
    for (const [doc, { weight, places }] of lists[0]) {
      const starts = sought.reduce((kept, { place }, nth) => {
        const there = new Set(kept.length ? lists[nth].get(doc)?.places : []);
        return kept.filter((start) => there.has(start + place - sought[0].place));
      }, places);
      const page = Math.floor((starts.find((start) => start >= PLACES_A_PAGE) ?? 0) / PLACES_A_PAGE);
      if (starts.length) postings.set(doc, { weight, page });
    }
    return postings;
  }

  /** @param {Term} term */
  async postingsOf({ sought, isPrefix }) {
    if (sought.length > 1) return this.phrase(sought);
    const [{ word }] = sought;
    const ranges = [this.range(keyOf(stem(word))), this.range(keyOf(`${nameRoot(word)}@`))];
    if (isPrefix) ranges.push(this.range(keyOf(word), `${keyOf(word)}\xff`));
    return unite((await Promise.all(ranges)).flat().map(({ postings }) => postings));
  }

  /**
   * Any text is a query: words, "phrases", prefixes* and -exclusions.
   * @param {string} text
   * @returns {Term[]}
   */
  parse(text) {
    const chunks = [...text.replace(/[“”„]/g, '"').matchAll(/(-?)(?:"([^"]*)"|([^\s"]+))/g)];
    const read = (/** @type {string[]} */ ignored) =>
      chunks.flatMap(([, minus, quoted, bare]) => {
        const all = words(quoted ?? bare).map(({ word }, place) => ({ word, place }));
        const sought = all.filter(({ word }) => !ignored.includes(word));
        const isPhrase = quoted !== undefined || minus !== "";
        const groups = isPhrase ? [sought].filter((group) => group.length) : sought.map((one) => [one]);
        return groups.map((group) => {
          const [{ word, place }] = group;
          const isPrefix = bare?.endsWith("*") && place === all.length - 1 && word.length >= SHORTEST_PREFIX;
          return { sought: group, isPrefix, isExcluded: minus !== "" };
        });
      });
    const terms = read(this.contents.stopWords);
    return (terms.some((term) => !term.isExcluded) ? terms : read([])).slice(0, MOST_TERMS);
  }

  /**
   * The documents that have every term, best first, each with the page of its rarest.
   * @param {Term[]} terms
   */
  async search(terms) {
    const lists = await Promise.all(terms.map((term) => this.postingsOf(term)));
    const wanted = lists.filter((_, nth) => !terms[nth].isExcluded).sort((a, b) => a.size - b.size);
    const matches = (/** @type {number} */ doc) => lists.every((list, nth) => list.has(doc) !== terms[nth].isExcluded);
    const hits = [...(wanted[0]?.keys() ?? [])].filter(matches).map((doc) => {
      let [score, page] = [0, 0];
      for (const list of wanted) {
        const posting = /** @type {Posting} */ (list.get(doc));
        score += posting.weight * Math.log(1 + (this.contents.documents - list.size + 0.5) / (list.size + 0.5));
        page ||= posting.page;
      }
      return { doc, score, page };
    });
    return hits.sort((a, b) => b.score - a.score || a.doc - b.doc);
  }
}
