// Checks the browser's words and stems against a file with a word and its stem on each line.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

const source = await readFile(new URL("../../src/export/search/words.js", import.meta.url), "utf8");
/** @type {typeof import("../../src/export/search/words.js")} */
const { stem, words } = await import(`data:text/javascript,${encodeURIComponent(source)}`);

const rows = (await readFile(process.argv[2], "utf8")).trim().split("\n").map((line) => line.split(" "));
const stems = (/** @type {string} */ text) => words(text).map(({ word }) => stem(word)).join(" ");
assert(rows.length > 10_000);
assert.deepEqual(rows.filter(([word, expected]) => stems(word) !== expected), []);
assert.equal(stems("Straße 論文x ΟΔΟΣ"), "strass 論 文 x οδοσ");
