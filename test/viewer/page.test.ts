import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { fromFile } from "geotiff";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { command } from "../cli/landvec.js";
import { hasChromium } from "../support/chromium.js";
import { MARKUP, MARKUP_FILE, place, writePlots } from "./plots.js";
import { BACKGROUND, MAIN, shotOf, soon, viewers } from "./screen.js";

const [EARLIER, SAMPLE] = ["sample-2010.tif", "sample.tif"].map((name) =>
  resolve(import.meta.dirname, "../../data", name),
);
/** In the sample's town, with fields and forest around. */
const TOWN = [488_970, 8_872_080];
const [HIGHLIGHT, RELABELLED, FAULT] = ["#00e5ff", "#ff00c8", "#c8102e"];

/** The share of a grid of screen pixels that have the colour of the raster's class there. */
async function agreement(shot, { dataset }, file, zoom, [from, to]) {
  const image = await (await fromFile(file)).getImage();
  const [classes] = await image.readRasters();
  const [west, north] = image.getOrigin();
  const colours = new Map(dataset.rasters.at(-1).legend.map(({ key, colour }) => [Number(key), colour]));
  const metres = (dataset.grid.resolutions[0] / 2 ** zoom) * (shot.box.width / shot.width);
  const same = [];
  for (let y = 70.5; y < 0.6 * shot.height; y += 3) {
    for (let x = Math.ceil(from * shot.width) + 0.5; x < to * shot.width; x += 3) {
      const column = Math.floor((TOWN[0] + (x - shot.width / 2) * metres - west) / 30);
      const row = Math.floor((north - TOWN[1] + (y - shot.height / 2) * metres) / 30);
      same.push(shot.at(x, y) === colours.get(classes[row * image.getWidth() + column]));
    }
  }
  return same.filter(Boolean).length / same.length;
}

describe.skipIf(!hasChromium)("the viewer's page", () => {
  const folder = mkdtempSync(join(tmpdir(), "landvec-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const { serve, open } = viewers(folder);
  let [run, change, plots] = [];

  beforeAll(async () => {
    const made = async (name, ...args) => {
      const [program, ...words] = command(name, ...args, "-o", name, "--quiet");
      await promisify(execFile)(program, words, { cwd: folder });
      return serve(name);
    };
    writePlots(folder);
    [run, change, plots] = await Promise.all([
      made("run", SAMPLE, "--scale", "60k,120k"),
      made("change", EARLIER, SAMPLE, "--dates", "2010,2020"),
      serve(MARKUP_FILE, "faulty.geojson", "many.geojson"),
    ]);
  }, 120_000);

  test("it opens on the whole map, with the areas that the job reported, a true scale bar and coordinates", async () => {
    const { page, look, text } = await open(run);
    const shot = await look();
    expect(shot.count(run.colourOf("Forest"))).toBeGreaterThan(20_000);
    await text("#scale option:checked").toBe("Follow the zoom (1:120,000)");
    const rows = readFileSync(join(folder, "run/areas.csv"), "utf8")
      .split("\n")
      .map((line) => line.split(","));
    const hectares = Number(rows.find(([scale, , name]) => scale === "120000" && name === "Town")[5]);
    await text("#legend li:has-text('Town') .amount").toBe(`${hectares.toFixed(1)} ha`);

    // The sample is 21 km from north to south.
    const tall = Array.from({ length: shot.height }, (_, y) => shot.at(shot.width / 2, y)).filter(
      (colour) => colour !== BACKGROUND,
    ).length;
    await text("#bar-length").toBe("5 km");
    expect(((await page.locator("#bar").boundingBox()).width / tall) * 21).toBeCloseTo(5, 1);
    const ratio = Number((await page.textContent("#ratio")).slice(2).replaceAll(",", ""));
    expect((ratio * tall * 0.0254) / 96 / 21_000).toBeCloseTo(1, 1);
    await text("#lonlat").toMatch(/^10\.22\d+° S, 63\.05\d+° W$/);
    await page.mouse.move(shot.box.x + shot.width / 2, (shot.height - tall) / 2);
    await text("#coordinates").toMatch(/^x 493,\d{3} m\sy 8,8(79,9|80,0)\d\d m$/);
  });

  test("zooming in goes from pictures to shapes and to the finer layer, and the old tiles stay meanwhile", async () => {
    const { page, requests, look, text, field } = await open(run, `#at=${TOWN},0`);
    await text("#vertices-note").toBe("zoom in to see them");
    expect(requests.join()).toMatch(/picture\/l1/);
    expect(requests.join()).not.toMatch(/shapes/);
    let release = () => {};
    const held = new Promise((done) => {
      release = done;
    });
    await page.route("**/shapes/**", (route) => held.then(() => route.continue()));
    for (let i = 0; i < 4; i++) await page.click("#zoom-in");
    await field("at").toBe(`${TOWN},4`);
    expect((await shotOf(page)).count(BACKGROUND)).toBe(0);
    expect(await page.getAttribute("html", "data-drawn")).toBe("false");
    release();
    const close = await agreement(await look(), run, SAMPLE, 4, [0.02, 0.88]);
    expect(close).toBeGreaterThan(0.8);
    await text("#scale option:checked").toBe("Follow the zoom (1:60,000)");
    await page.selectOption("#scale", "120000");
    expect(await agreement(await look(), run, SAMPLE, 4, [0.02, 0.88])).toBeLessThan(close - 0.01);
    await page.mouse.move(600, 300);
    await page.mouse.wheel(0, 120);
    await field("at").toMatch(/,3$/);
    // These tiles are of zoom 3 too, but the screen is at 1:88,000.
    await page.goto(`${run.url}#at=${TOWN},2.3`);
    await text("#scale option:checked").toBe("Follow the zoom (1:120,000)");
  });

  test("the swipe has square source pixels on its left and the map on its right, and follows a drag and the keys", async () => {
    const { page, press, look, text, field } = await open(run, `#at=${TOWN},5.4`);
    await page.check("#swiping");
    const shot = await look();
    await text("#left-caption").toBe("Pixels of sample.tif");
    await text("#right-caption").toBe("Vector map at 1:60,000");
    expect(shot.census(0.02, 0.48).size).toBeLessThanOrEqual(8);
    expect(await agreement(shot, run, SAMPLE, 5.4, [0.02, 0.48])).toBeGreaterThan(0.97);
    expect(shot.census(0.52, 0.8).size).toBeGreaterThan(100);

    await page.mouse.move(shot.box.x + shot.width / 2, 200);
    await page.mouse.down();
    await page.mouse.move(shot.box.x + 0.85 * shot.width, 220);
    await page.mouse.up();
    expect((await look()).census(0.52, 0.8).size).toBeLessThanOrEqual(8);
    await press("Home", "PageUp", "ArrowRight");
    await field("divider").toBe("12");
    await field("at").toBe(`${TOWN},5.4`);
    expect((await look()).census(0.2, 0.48).size).toBeGreaterThan(100);
  });

  test("one date can be swiped against another, and a filter applies to both", async () => {
    const { page, look, text } = await open(change, `#at=${TOWN},4`);
    await text("#legend").toContain("Forest → Pasture");
    await page.check("#swiping");
    await text("#legend h3").toBe("Only on the left");
    await page.selectOption("#subject", { index: 2 });
    await page.selectOption("#left", { index: 1 });
    const shot = await look();
    const [left, right] = [
      [0.02, 0.48],
      [0.52, 0.88],
    ];
    expect(await agreement(shot, change, EARLIER, 4, left)).toBeGreaterThan(0.93);
    expect(await agreement(shot, change, SAMPLE, 4, left)).toBeLessThan(0.8);
    expect(await agreement(shot, change, SAMPLE, 4, right)).toBeGreaterThan(0.93);
    await text("#outlines-note").toBe("for vector maps");
    expect(await page.isDisabled("#outlines")).toBe(true);
    await page.click("#legend label:has-text('Pasture')");
    expect((await look()).count(change.colourOf("Pasture"))).toBe(0);
  });

  test("a class that is unticked leaves the shapes, the pixels and the pictures", async () => {
    const { page, press, look, text } = await open(run, `#at=${TOWN},4&left=pixels:r0`);
    const [town, pasture] = ["Town", "Pasture"].map(run.colourOf);
    const before = await look();
    expect(Math.min(before.count(town, 0, 0.48), before.count(town, 0.52, 1))).toBeGreaterThan(1000);
    await page.click("#legend label:has-text('Town')");
    const after = await look();
    expect(after.count(town)).toBe(0);
    expect(after.count(pasture) / before.count(pasture)).toBeCloseTo(1, 1);
    await text("#total .name").toBe("7 of 8 shown");
    await press("s", "-", "-", "-", "-");
    await page.click("#none");
    expect([...(await look()).census().keys()]).toEqual([BACKGROUND]);
    await page.click("#all");
    expect((await look()).count(town)).toBeGreaterThan(10);
  });

  test("outlines, vertices and relabelled areas come and go", async () => {
    const { press, look, text } = await open(run, `#at=${TOWN},5&show=`);
    const plain = await look();
    expect([plain.count("#ffffff"), plain.count(RELABELLED)]).toEqual([0, 0]);
    await press("o");
    const sum = ({ data }) => data.reduce((total, value) => total + value, 0);
    expect(sum(await look())).toBeLessThan(0.995 * sum(plain));
    await press("v", "r", "f");
    const marked = await look();
    expect(marked.count("#ffffff")).toBeGreaterThan(100);
    expect(marked.count(RELABELLED)).toBeGreaterThan(500);
    await text("#fault-summary").toBe("No faults in landcover_60k.");
    await press("o", "v", "r", "f");
    expect((await look()).data.equals(plain.data)).toBe(true);
  });

  test("the keyboard alone moves the map and picks, and the address brings the same picture back", async () => {
    const { page, press, look, text, field } = await open(run, `#at=${TOWN},3`);
    await press("Tab", "+", "ArrowRight", "ArrowUp");
    await field("at").toBe(`${TOWN.map((value) => (value + 100 * run.dataset.grid.resolutions[4]).toFixed(2))},4`);
    expect(await page.isVisible("#crosshair")).toBe(true);
    await press("ArrowLeft", "ArrowDown", "Enter");
    await text("#details-title").toBe("Town");
    await press("?");
    expect(await page.isVisible("#help")).toBe(true);
    await press("Escape", "s", ",", "v");
    await page.click("#legend label:has-text('Pasture')");
    await field("hide").toBe("3");
    const shot = await look();
    expect(shot.count(HIGHLIGHT)).toBeGreaterThan(100);

    await page.reload();
    await text("#details-title").toBe("Town");
    const again = await look();
    expect(again.data.filter((value, i) => Math.abs(value - shot.data[i]) > 8).length).toBeLessThan(100);
    await press("Escape");
    await soon(() => page.isVisible("#details")).toBe(false);
    expect((await look()).count(HIGHLIGHT)).toBe(0);
  });

  test("a garbled address is harmless, whether it is opened or pasted in", async () => {
    const { page, look, field } = await open(
      run,
      "#at=1,x&map=%E0%A4%A&scale=7&left=__proto__&divider=q&hide=%,99&pick=,,&=&&",
    );
    await field("map").toBe("map:m0");
    expect((await look()).count(run.colourOf("Forest"))).toBeGreaterThan(20_000);
    await page.goto(`${run.url}#at=1e12,-1e12,999&left=pixels:r0&divider=-5&pick=1e308,1e308,-1`);
    await field("divider").toBe("0");
    await field("at").toMatch(/^50\d{4}\.\d+,885\d{4}\.\d+,12$/);
    expect(await page.isVisible("#notice")).toBe(false);
  });

  test("markup in a file's name, its classes and its attributes stays text, and a click finds each kind of feature", async () => {
    const { page, look, text, field } = await open(plots, `#at=${place(500, 500)},0.8`);
    const { box } = await look();
    const metres = plots.dataset.grid.resolutions[0] / 2 ** 0.8;
    const click = (x, y) =>
      page.mouse.click(box.x + box.width / 2 + (x - 500) / metres, box.height / 2 - (y - 500) / metres);
    await click(200, 105);
    await text("#details-title").toBe("well");
    await click(900, 155);
    await text("#details-title").toBe("road, 100% = #1");
    await click(200, 700);
    await text("#details-title").toBe(MARKUP);
    await text("#attributes").toContain(`${MARKUP}<script>${MARKUP}</script>ownerno value`);
    const shot = await look();
    expect(shot.at(0.3 * shot.width, 100)).not.toBe(plots.colourOf(MARKUP));
    expect(shot.at(0.7 * shot.width, 100)).toBe(plots.colourOf(MARKUP));
    await page.check("#swiping");
    await text("#title").toContain(MARKUP_FILE);
    await text("#legend").toContain(MARKUP);
    expect(await page.locator("body img, body script").count()).toBe(0);

    await page.click("#legend label:has-text('road')");
    await field("hide").toContain("road");
    await page.reload();
    await text("#legend label:not(:has(:checked)) .name").toBe("road, 100% = #1");
  });

  test("on a dense screen an edge is one device pixel wide, and no seam shows between polygons or tiles", async () => {
    const { page, look } = await open(plots, `#at=${place(500, 500)},2.5&show=`, {
      width: 600,
      height: 500,
      hasTouch: true,
      deviceScaleFactor: 2,
    });
    const channels = (colour) => [...Buffer.from(colour.slice(1), "hex")];
    const field = plots.colourOf(MARKUP);
    const off = [...(await look()).census().keys()].flatMap((colour) =>
      channels(colour).map((value, i) => Math.abs(value - channels(field)[i])),
    );
    expect(Math.max(...off)).toBeLessThanOrEqual(3);
    await page.goto(`${plots.url}#at=${place(0, 200)},2&show=`);
    await soon(async () => (await look()).count(BACKGROUND)).toBeGreaterThan(0);
    const shot = await look();
    const row = Array.from({ length: shot.width }, (_, x) => shot.at(x, 200));
    expect(row.filter((colour) => colour !== field && colour !== BACKGROUND).length).toBeLessThanOrEqual(1);
    const column = Array.from({ length: shot.height }, (_, y) => shot.at(0.7 * shot.width, y));
    expect(column).toContain(plots.colourOf("road, 100% = #1"));
  });

  test("faults are marked and listed, and the list flies to each", async () => {
    const { page, press, look, text, field } = await open(plots);
    await press("]", "f");
    await text("#relabelled-note").toBe("no source raster");
    await text("#fault-summary").toMatch(/^\d+ faults? in faulty\.$/);
    expect((await look()).count(FAULT)).toBeGreaterThan(20);
    await page.locator("#fault-list button").first().click();
    await field("at").toBe(`${place(800, 800)},4`);
    const shot = await look();
    expect(shot.at(shot.width / 2 - 16, shot.height / 2)).toBe(FAULT);
  });

  test("among 250 classes, a search narrows what All and None act on", async () => {
    const { page, look, text } = await open(plots, `#map=map:m2&at=${place(500, 200)},1`);
    expect(await page.locator("#legend li").count()).toBe(250);
    const before = (await look()).count(BACKGROUND);
    await page.locator("#find").pressSequentially("varzea");
    expect(await page.isChecked("#vertices")).toBe(false);
    await page.click("#none");
    await text("#total").toBe("125 of 250 shown20.0 ha50.0%");
    expect((await look()).count(BACKGROUND)).toBeGreaterThan(before + 10_000);
  });

  test("on a narrow screen the map has the whole width, and the panel opens under it", async () => {
    const { page, look, text } = await open(run, `#at=${TOWN},2&left=pixels:r0`, {
      width: 375,
      height: 667,
      hasTouch: true,
      deviceScaleFactor: 2,
    });
    const shot = await look();
    expect(shot.box).toMatchObject({ x: 0, width: 375 });
    expect(shot.box.height).toBeGreaterThan(540);
    expect(await agreement(shot, run, SAMPLE, 2, [0.02, 0.45])).toBeGreaterThan(0.8);
    await page.touchscreen.tap(203, shot.box.y + shot.box.height / 2);
    await text("#details-title").toBe("Town");
    await page.tap("#menu");
    await page.tap("#legend label:has-text('Forest')");
    expect((await look()).count(run.colourOf("Forest"))).toBe(0);
    const rights = await page
      .locator("header *, footer *, #panel *, .caption")
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
    expect(Math.max(...rights)).toBeLessThanOrEqual(375);
  });

  test("a refusal and a server that has ended are each explained", async () => {
    const server = await serve("faulty.geojson");
    const { page, press, text } = await open(server, "", { tolerated: /^Failed to load resource/ });
    await page.route("**/shapes/**", (route) => route.fulfill({ status: 422, body: "<b>Too much</b> to draw." }));
    await press("+");
    await text("#notice-text").toBe("The server refused a request (422). <b>Too much</b> to draw.");
    await page.unrouteAll();
    await Promise.all([page.waitForEvent("load"), page.click("#retry")]);
    await press();
    expect(await page.isVisible("#notice")).toBe(false);
    await server.stop();
    await press("+", "+");
    await text("#notice-text").toMatch(/^The server does not answer/);
    expect(await page.isVisible("#notice")).toBe(true);
  });
});

test("the page's bundle comes with the licences of what it contains", () => {
  const licences = readFileSync(resolve(MAIN, "../../page/LICENSES.txt"), "utf8");
  expect(licences).toMatch(/^ol \d[^-]+BSD 2-Clause/m);
  expect(licences).toMatch(/^proj4 \d/m);
});
