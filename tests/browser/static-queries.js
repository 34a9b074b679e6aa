// Each kind of query, against an export of the example site.
import assert from "node:assert/strict";
import { base, violations, withPage } from "./browser.js";

/** @type {[string, string[]][]} */
const cases = [
  ["ghost", ["TR92-1"]],
  ["the GHOSTS of", ["TR92-1"]],
  ["ghos*", ["TR92-1"]],
  ["ghos", []],
  ["ghosts -paths", []],
  ['"rules in both directions"', ["TR92-1"]],
  ['"directions in both rules"', []],
  ['ghosts -"directions rules"', ["TR92-1"]],
  ["Mueller numbering", ["numbering"]],
  ["müller numbering", ["numbering"]],
  ["TR93-2", ["TR93-2"]],
  ["<img src=x onerror=alert(1)>", []],
  ['- " *', []],
];

await withPage({}, async (page) => {
  const search = async (/** @type {string} */ q) => {
    await page.goto(`${base}/search/index.html?${new URLSearchParams({ q })}`);
    await page.getByRole("heading", { name: /results?$/ }).waitFor();
    return (await page.locator("#results .facts").allInnerTexts()).join("\n").match(/TR9\d-\d|numbering|tapes/g) ?? [];
  };
  for (const [query, expected] of cases) assert.deepEqual(await search(query), expected, query);
  assert.equal((await search("naming reports"))[0], "TR92-1");
  assert.deepEqual(await violations(page), []);

  await search('"rules in both directions"');
  await page.getByRole("link", { name: /^page\s2$/ }).click();
  await page.getByRole("img", { name: "Page 2" }).waitFor();
});
