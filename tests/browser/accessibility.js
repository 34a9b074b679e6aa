// Checks each address that follows the site's own, in light on a desktop and in dark on a phone.
import assert from "node:assert/strict";
import { base, violations, withPage } from "./browser.js";

/** @type {import("playwright-core").BrowserContextOptions[]} */
const screens = [
  { colorScheme: "light", viewport: { width: 1280, height: 800 } },
  { colorScheme: "dark", viewport: { width: 390, height: 800 } },
];

for (const screen of screens) {
  await withPage(screen, async (page) => {
    /** @type {string[]} */
    const found = [];
    for (const path of process.argv.slice(3)) {
      await page.goto(base + path);
      await page.evaluate(() => document.querySelectorAll("details").forEach((details) => (details.open = true)));
      found.push(...(await violations(page)));
      if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) found.push(`${path}: too wide`);
    }
    assert.deepEqual(found, []);
  });
}
