// Remakes docs/showcase.png: the top of the sample's change report, beside a sheet of its map.
//
//   node docs/showcase.js [path of Chromium]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import sharp from "sharp";

const [HEIGHT, REPORT_WIDTH, GAP] = [1000, 900, 16];
const root = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "landvec-showcase-"));
const landvec = (...args) => execFileSync(process.execPath, ["dist/bin/main.js", ...args], { cwd: root });
const browser = await chromium.launch({ executablePath: process.argv[2] ?? "/usr/bin/chromium" });
try {
  const [changes, cover, sheet] = ["changes", "cover", "sheet.png"].map((name) => join(folder, name));
  const zones = ["--zones", "data/sample-zones.geojson"];
  landvec("change", "data/sample-2010.tif", "data/sample.tif", "-o", changes, ...zones);
  landvec("run", "data/sample.tif", "-o", cover, "--scale", "120k", ...zones);
  landvec("map", cover, "-o", sheet, "--paper", "a4", "--fit", "--source", "landvec's synthetic sample");

  const page = await browser.newPage({ viewport: { width: REPORT_WIDTH, height: HEIGHT } });
  await page.goto(pathToFileURL(join(changes, "report.html")).href);
  const right = await sharp(sheet).resize({ height: HEIGHT }).toBuffer({ resolveWithObject: true });
  const width = REPORT_WIDTH + GAP + right.info.width;
  await sharp({ create: { width, height: HEIGHT, channels: 3, background: "#ccc" } })
    .composite([
      { input: await page.screenshot(), left: 0, top: 0 },
      { input: right.data, left: REPORT_WIDTH + GAP, top: 0 },
    ])
    .png({ palette: true })
    .toFile(join(root, "docs", "showcase.png"));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
