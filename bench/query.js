import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, median, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { rasterOf } from "./mosaic.js";
import { call, LANDVEC, measure, works } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec query beside GDAL's Python bindings, and checks that both select the same polygons.

  node bench/query.js RASTER POLYGONS [options]    selects from the map that "landvec run" makes of the raster

  --relations <list>   of intersects, disjoint, within, touches and overlaps (default: intersects,within,overlaps)
  --where <field=value>  also each relation with only these of the polygons
  --copies <list>      also N x N mirrored mosaics of the raster, such as 2,4
  --repeat <n>         rounds (default: 5)`;

const OPTIONS = {
  relations: { type: "string", default: "intersects,within,overlaps" },
  where: { type: "string" },
  copies: { type: "string" },
  repeat: { type: "string", default: "5" },
};

/**
 * A spatial filter uses the R-tree and a prepared geometry, and is itself the test for intersection. The bindings have
 * no other prepared predicate, so the rest are asked only of polygons that the other's boundary passes through.
 */
const PEER = `
import collections, sys
from osgeo import gdal, ogr, osr
gdal.UseExceptions()
path, other_path, relation, where, output = sys.argv[1:]
source, other_file = ogr.Open(path), ogr.Open(other_path)
layer, other = source.GetLayer(), other_file.GetLayer()
if where: other.SetAttributeFilter("\\"%s\\" = '%s'" % tuple(where.split("=", 1)))
onto = osr.CoordinateTransformation(other.GetSpatialRef(), layer.GetSpatialRef())
chosen = {}
for zone in other:
    shape = zone.GetGeometryRef()
    shape.Transform(onto)
    layer.SetSpatialFilter(shape)
    met = {feature.GetFID(): feature for feature in layer}
    if relation not in ("intersects", "disjoint") and met:
        layer.SetSpatialFilter(shape.Boundary())
        edge = {feature.GetFID() for feature in layer}
        test = lambda feature: getattr(feature.GetGeometryRef(), relation.title())(shape)
        met = {fid: feature for fid, feature in met.items()
               if fid not in chosen and (test(feature) if fid in edge else relation == "within")}
    chosen.update(met)
if relation == "disjoint":
    layer.SetSpatialFilter(None)
    chosen = {feature.GetFID(): feature for feature in layer if feature.GetFID() not in chosen}
target = ogr.GetDriverByName("GPKG").CreateDataSource(output)
copy = target.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType())
copy.CreateFields(layer.schema)
areas = collections.Counter()
copy.StartTransaction()
for fid in sorted(chosen):
    feature = chosen[fid]
    areas[feature.GetFieldAsInteger("class")] += feature.GetFieldAsDouble("area_ha")
    copy.CreateFeature(feature)
copy.CommitTransaction()
target = None
print(sorted(areas.items()))`;

const IDS = `
import sys
from osgeo import ogr
file = ogr.Open(sys.argv[1])
print(sorted(feature["id"] for feature in file.GetLayer()))`;

await script(USAGE, OPTIONS, (flags, given, folder) => {
  if (given.length !== 2) throw new Error("Name a raster and a file of polygons.");
  const [raster, polygons] = given;
  const python = ["/usr/bin/python3", "python3"].find((name) => works(name, "-c", "import osgeo.ogr"));
  if (!python) throw new Error("No Python with GDAL was found.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const selecting = (commandFor) => (map) => {
    const output = join(mkdtempSync(join(folder, "output-")), "selected.gpkg");
    const cost = measure(commandFor(map, output), folder);
    const ids = call(python, "-c", IDS, output);
    rmSync(output);
    return { ...cost, ids };
  };
  const version = call(python, "-c", "from osgeo import gdal; print(gdal.__version__)").trim();
  console.log(conditions({ name: `GDAL ${version}, through Python` }, repeat));
  for (const suffix of ["", ...(flags.copies?.split(",").map((count) => `:${count}`) ?? [])]) {
    const { path, name } = rasterOf(raster + suffix, folder);
    const run = mkdtempSync(join(folder, "map-"));
    call(...LANDVEC, "run", path, "-o", run, "--no-report", "--overwrite", "--quiet");
    const jobs = ["", flags.where ?? []]
      .flat()
      .flatMap((where) => flags.relations.split(",").map((relation) => [relation, where]));
    const rows = jobs.map(([relation, where]) => {
      const ours = ["--with", polygons, "--relation", relation, ...(where ? ["--with-where", where] : [])];
      const [peer, landvec] = race(
        [
          selecting((map, output) => [python, "-c", PEER, map, polygons, relation, where, output]),
          selecting((map, output) => [...LANDVEC, "query", map, ...ours, "-o", output]),
        ],
        join(run, "landcover.gpkg"),
        repeat,
      );
      if (new Set([...peer, ...landvec].map(({ ids }) => ids)).size > 1)
        throw new Error(`${relation}: the answers differ.`);
      const both = (of, decimals) => [peer, landvec].map((rounds) => figure(of(rounds), decimals));
      return [
        [relation, where].join(" ").trim(),
        figure(JSON.parse(peer[0].ids).length),
        ...both(medianSeconds, 2),
        figure(medianRatio(landvec, peer), 2, "x"),
        both((rounds) => median(rounds.map(({ cpu_seconds }) => cpu_seconds)), 2).join(" / "),
        both(peakOf).join(" / "),
      ];
    });
    const header = ["relation", "selected", "GDAL s", "landvec s", "ratio", "CPU s, GDAL / landvec", "peak MB"];
    console.log(`\n## ${name}\n\n${table(header, rows)}`);
  }
});
