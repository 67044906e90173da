import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { crsFromEpsg } from "../../src/crs/epsg.js";
import { esriWkt } from "../../src/crs/esri-wkt.js";
import { projJson } from "../../src/crs/projjson.js";
import { crsFromWkt } from "../../src/crs/wkt.js";
import { testFolder } from "../support/folder.js";
import { hasGdal, python } from "../support/gdal.js";

const SCRIPT = join(import.meta.dirname, "dialects.py");

const REGISTERED = [
  [4326, -60, -10],
  [4674, -60, -10],
  [31980, -62, -10],
  [3857, 10, 60],
  [5880, -50, -10],
  [5070, -100, 40],
  [3035, 12, 50],
  [27700, -1, 52],
  [2263, -74, 41],
  [2056, 8, 47],
  [3413, -40, 70],
  [3031, 20, -75],
  [28992, 5, 52],
  [6933, 20, 40],
  [5514, 15, 50],
  [3375, 102, 4],
  [27572, 1, 52],
];

const CUSTOM = [
  "aea +lat_1=2 +lat_2=22 +lat_0=12 +units=us-ft",
  "merc +k=0.9",
  "merc +lat_ts=10",
  "lcc +lat_1=10 +lat_0=10 +k_0=0.99",
  "lcc +lat_1=10 +lat_2=20",
  "laea +lat_0=3",
  "stere +lat_0=90 +lat_ts=70",
  "stere +lat_0=90 +k=0.99",
  "stere +lat_0=30",
  "sterea +lat_0=30",
  "omerc +lat_0=4 +lonc=10 +alpha=30 +gamma=20",
  "omerc +no_uoff +lat_0=4 +lonc=10 +alpha=30 +gamma=20",
  "eqc +lat_ts=3",
  "cass",
  "gnom",
  "mill",
  "ortho +lat_0=9",
  "poly",
  "robin",
  "sinu",
  "vandg",
  "cea +lat_ts=20",
  "moll",
  "eck6",
  "aeqd +lat_0=4",
  "eqdc +lat_1=3 +lat_2=9",
  "tmerc +k=0.999 +lat_0=1",
  "eck4",
  "igh",
  "bonne +lat_1=40",
  "geos +h=35785831",
].map((terms) => `+proj=${terms} +lon_0=9 +x_0=1000 +y_0=2000 +datum=WGS84`);
CUSTOM.push(
  "+proj=tmerc +axis=wsu +lon_0=9 +datum=WGS84",
  "+proj=tmerc +lon_0=9 +ellps=intl +towgs84=-87,-98,-121",
  "+proj=longlat +ellps=GRS80",
  "+proj=sinu +R=6371007.181",
);

test.skipIf(!hasGdal)("PROJ takes our .prj text and our PROJJSON for the CRS that they came from", async () => {
  const wgs84 = await crsFromEpsg(4326);
  const spellings = async (crs) => [await esriWkt(crs), JSON.stringify(projJson(crs, wgs84))];
  const cases = [];
  for (const [code, ...place] of REGISTERED)
    cases.push([`EPSG:${code}`, place, await spellings(await crsFromEpsg(code))]);
  for (const [i, wkt] of JSON.parse(python(SCRIPT, "wkt", ...CUSTOM)).entries()) {
    cases.push([CUSTOM[i], [12, 14], await spellings(await crsFromWkt(wkt))]);
  }
  const file = join(testFolder(), "cases.json");
  writeFileSync(file, JSON.stringify(cases));
  for (const [i, answers] of JSON.parse(python(SCRIPT, "compare", file)).entries()) {
    const [source, , texts] = cases[i];
    expect.soft(texts[0], source).not.toMatch(/AUTHORITY|TOWGS84|AXIS/);
    for (const [dialect, { metres, code }] of answers.entries()) {
      expect
        .soft({ near: metres < 0.001, code }, `${source}: ${texts[dialect]}`)
        .toEqual({ near: true, code: REGISTERED[i]?.[0] ?? 0 });
    }
  }
});
