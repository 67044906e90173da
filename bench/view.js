import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { seededRandom } from "../dist/geometry/random.js";
import { figure, median, table } from "./figures.js";
import { call, LANDVEC } from "./programs.js";
import { script } from "./script.js";

const USAGE = `Times landvec view on a folder that run wrote: preparing it, the first picture, and requests at every zoom.
It needs Linux, for the server's peak memory, and Chromium on the PATH.

  node bench/view.js FOLDER`;

/** At each zoom, so many screens in random places. A browser keeps six requests under way. */
const [SCREENS, ACROSS, DOWN, AT_ONCE] = [6, 6, 4, 6];

async function start(folder, cache) {
  const began = performance.now();
  const [node, ...main] = LANDVEC;
  const child = spawn(node, [...main, "view", folder, "--port", "0", "--json", "--cache", cache], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [printed] = await Promise.race([once(child.stdout, "data"), once(child, "close")]);
  if (!Buffer.isBuffer(printed)) throw new Error("The server did not start.");
  return {
    url: JSON.parse(printed).url,
    seconds: () => (performance.now() - began) / 1000,
    /** Returns the peak memory in MB. */
    async stop() {
      const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
      child.kill();
      await once(child, "close");
      return peak;
    },
  };
}

function screenAt(z, { extent, grid }, random) {
  const side = grid.resolutions[z] * grid.tileSize;
  const x = Math.floor((extent[0] + random() * (extent[2] - extent[0]) - grid.origin[0]) / side - ACROSS / 2);
  const y = Math.floor((grid.origin[1] - extent[1] - random() * (extent[3] - extent[1])) / side - DOWN / 2);
  const tiles = Array.from({ length: ACROSS * DOWN }, (_, i) => [x + (i % ACROSS), y + Math.floor(i / ACROSS)]);
  return tiles
    .filter((tile) => tile.every((index) => index >= 0 && index < 2 ** z))
    .map((tile) => [z, ...tile].join("/"));
}

/** The milliseconds of each request, with its wait behind the others. */
async function timesOf(urls) {
  const times = [];
  async function connection() {
    for (let url = urls.shift(); url; url = urls.shift()) {
      const began = performance.now();
      const response = await fetch(url);
      const body = await response.text();
      if (!response.ok) throw new Error(`${url}: ${body}`);
      times.push(performance.now() - began);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, connection));
  return times;
}

const nearWorst = (times) => times.toSorted((a, b) => a - b)[Math.ceil(0.95 * times.length) - 1];

await script(USAGE, {}, async (_, [folder], cache) => {
  if (!folder) throw new Error("Name a folder.");
  const first = await start(folder, cache);
  console.log(`Prepared in ${figure(first.seconds(), 1)} s, with a peak of ${figure(await first.stop())} MB.`);

  const browser = await chromium.launch({ executablePath: call("which", "chromium").trim() });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const server = await start(folder, cache);
  await page.goto(server.url);
  await page.waitForSelector("html[data-drawn=true]");
  console.log(`From the command to the first whole picture: ${figure(server.seconds(), 2)} s.\n`);
  await browser.close();

  const dataset = await (await fetch(`${server.url}api/dataset`)).json();
  const { id, shapesFrom, raster } = dataset.maps[0].layers[0];
  const random = seededRandom(1);
  const rows = [];
  for (const z of dataset.grid.resolutions.keys()) {
    const kinds = [
      (tile) => (z < shapesFrom ? `picture/${id}/${tile}.png` : `shapes/${id}/${tile}`),
      ...(raster ? [(tile) => `pixels/${raster}/${tile}.png`, (tile) => `relabelled/${id}/${tile}.png`] : []),
    ];
    const [times, screens] = [kinds.map(() => []), []];
    for (let screen = 0; screen < SCREENS; screen++) {
      const tiles = screenAt(z, dataset, random);
      for (const [kind, path] of kinds.entries()) {
        const began = performance.now();
        times[kind].push(...(await timesOf(tiles.map((tile) => server.url + path(tile)))));
        if (kind === 0) screens.push(performance.now() - began);
      }
    }
    const cells = [0, 1, 2].map((kind) => figure(times[kind] && nearWorst(times[kind])));
    rows.push([`${z}${z < shapesFrom ? "" : ", shapes"}`, ...cells, figure(median(screens))]);
  }
  console.log(table(["zoom", "map, 95% ms", "pixels, 95% ms", "relabelled, 95% ms", "map's screen, median ms"], rows));
  console.log(`\nThe server's peak: ${figure(await server.stop())} MB.`);
});
