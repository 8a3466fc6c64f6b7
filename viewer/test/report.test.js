// Opens real reports in headless Chromium and uses them. With SCREENSHOTS naming a folder, it
// leaves a picture of each there.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { CHANGED, OPEN, SOUND, edited, scratch, smallSchema, stepproof } from "./fixtures.js";

/** @import { Page } from "playwright-core" */

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** @type {string[]} Script errors, dialogs and requests, of which a report should cause none. */
const incidents = [];
afterEach(() => assert.deepEqual(incidents.splice(0), []));

/**
 * @param {string[]} words
 * @param {{javaScriptEnabled?: boolean}} [options]
 * @returns {Promise<Page>}
 */
async function open(words, options) {
  const address = pathToFileURL(scratch("report.html", stepproof(...words, "--format", "html"))).href;
  const page = await browser.newPage({ viewport: { width: 1440, height: 800 }, offline: true, ...options });
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => message.type() === "error" && incidents.push(message.text()));
  page.on("dialog", (dialog) => incidents.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === address || incidents.push(request.url()));
  await page.goto(address);
  return page;
}

/**
 * @param {Page} page
 * @param {string} name
 */
async function photograph(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/**
 * What the first canvas shows once it has settled: the shares of its pixels that are opaque, blue
 * and reddish, and a checksum.
 * @param {Page} page
 */
async function picture(page) {
  await page.waitForTimeout(250);
  return page.locator("canvas:visible").first().evaluate(async (canvas) => {
    if (!(canvas instanceof HTMLCanvasElement)) throw new Error("no canvas");
    await new Promise((settled) => setTimeout(settled, 200));
    const { width, height } = canvas;
    const data = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
    const found = { opaque: 0, blue: 0, reddish: 0, checksum: 0 };
    // The corner with the coloured axes is left out.
    for (let i = 0; i < 0.8 * data.length; i += 4) {
      if (data[i + 3] < 255) continue;
      found.opaque += 1 / (width * height);
      if (data[i + 2] > data[i] + 70) found.blue += 1 / (width * height);
      if (data[i] > data[i + 1] + 70) found.reddish += 1 / (width * height);
      found.checksum = (found.checksum * 31 + i + data[i]) % 1e9;
    }
    return found;
  });
}

test("the verdict comes first, and the model turns, zooms and resets", async () => {
  const page = await open(["check", SOUND]);
  assert.match(await page.locator("body").innerText(), /^PASS\s/);
  const first = await picture(page);
  assert.ok(first.opaque > 0.1 && first.opaque < 0.6, `${first.opaque}`);

  await page.locator("canvas").hover();
  assert.match(await page.locator(".pointed").innerText(), /^face #\d+$/);
  await page.mouse.wheel(0, -300);
  const near = await picture(page);
  assert.ok(near.opaque > 1.5 * first.opaque);
  await page.mouse.down();
  await page.mouse.move(100, 300);
  await page.mouse.up();
  assert.notEqual((await picture(page)).checksum, near.checksum);
  await page.getByRole("button", { name: "Reset" }).click();
  assert.equal((await picture(page)).checksum, first.checksum);
});

test("a row shows its faces, and its stored and recomputed centroid", async () => {
  const page = await open(["check", CHANGED]);
  assert.ok((await picture(page)).blue < 0.01);
  await page.locator("tbody", { hasText: /centroid.*plate/ }).first().click();
  assert.equal(await page.locator(".selection").innerText(), "9 faces shown");
  assert.deepEqual(await page.locator(".legend li").allInnerTexts(), ["stored", "recomputed"]);
  const shown = await picture(page);
  assert.ok(shown.blue > 0.1 && shown.reddish > 0, JSON.stringify(shown));
  await photograph(page, "check");
});

test("a table sorts by value and filters by words and verdict", async () => {
  const page = await open(["check", CHANGED]);
  const rows = page.locator("tbody:visible");
  const all = await rows.count();
  await page.getByRole("searchbox").fill("VOLUME");
  const volumes = async () => (await rows.locator("tr:first-child td:nth-child(4)").allInnerTexts()).map(parseFloat);
  await page.getByRole("button", { name: "Stored" }).click();
  const rising = await volumes();
  assert.equal(rising.length, 7);
  assert.deepEqual(rising, rising.toSorted((a, b) => a - b));
  await page.getByRole("button", { name: "Stored" }).click();
  assert.deepEqual(await volumes(), rising.toReversed());

  await page.getByRole("searchbox").fill("");
  await page.getByRole("combobox").selectOption("fail");
  assert.deepEqual(new Set(await rows.locator(".badge").allInnerTexts()), new Set(["fail"]));
  assert.equal(await page.locator("output").innerText(), `${await rows.count()} of ${all}`);
});

test("a comparison is coloured by distance, with a legend, on both models", async () => {
  const page = await open(["compare", SOUND, CHANGED]);
  assert.match(await page.locator("body").innerText(), /^DIFFERENT\s/);
  const legend = await page.locator(".legend li").allInnerTexts();
  assert.deepEqual(legend.slice(0, 2), ["within 0.01 mm", "up to 1 mm apart"]);
  const a = await picture(page);
  await photograph(page, "compare");
  await page.getByRole("button", { name: "B", exact: true }).click();
  const b = await picture(page);
  assert.ok(a.reddish > 0.002 && b.reddish > 0.002 && a.checksum !== b.checksum);

  const same = await open(["compare", SOUND, SOUND]);
  assert.deepEqual(await same.locator(".legend li").allInnerTexts(), ["within 0.01 mm"]);
  assert.equal((await picture(same)).reddish, 0);
});

test("defects are marked", async () => {
  const page = await open(["quality", OPEN]);
  assert.deepEqual(await page.locator(".legend li").allInnerTexts(), ["defect"]);
  assert.ok((await picture(page)).reddish > 0);
  await page.locator("tbody[data-focus]", { hasText: "open_closed_shell" }).first().click();
  assert.equal(await page.locator(".selection").innerText(), "7 faces shown");
  await photograph(page, "quality");
});

test("a conformance report has tables and no view", async () => {
  const page = await open(["conform", SOUND, "--schema", smallSchema()]);
  assert.ok((await page.locator("tbody.fail").count()) > 0);
  assert.equal(await page.locator("canvas").count(), 0);
  await photograph(page, "conform");
});

test("a report on several files opens each on request", async () => {
  const page = await open(["check", SOUND, CHANGED, "absent.stp"]);
  assert.match(await page.locator("header").innerText(), /^ERROR\s+3 files: 1 in error, 1 failed, 1 passed/);
  await page.locator("summary", { hasText: CHANGED }).click();
  assert.ok((await picture(page)).opaque > 0.1);
  await photograph(page, "several");
});

test("markup in a name is shown and not run", async () => {
  const name = `"></script><img src=x onerror=alert(1)><script>alert(2)</script>`;
  const page = await open(["check", edited("<i>.stp", (text) => text.replaceAll("'plate'", `'${name}'`))]);
  assert.ok((await page.locator("table").innerText()).includes(name));
  assert.equal(await page.locator("img, .facts i").count(), 0);
  assert.ok((await picture(page)).opaque > 0.1);
});

test("the verdict and the tables can be read without scripts", async () => {
  const page = await open(["check", CHANGED], { javaScriptEnabled: false });
  assert.match(await page.locator("body").innerText(), /^FAIL\s[^]*volume[^]*plate/);
  assert.ok(await page.locator("figure").isHidden());
});
