import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { conditions, race } from "./contenders.js";
import { figure, median, medianRatio, medianSeconds, peakOf, table } from "./figures.js";
import { call, LANDVEC, measure, works } from "./programs.js";
import { script, wholeNumber } from "./script.js";

const USAGE = `Times landvec overlay --op intersection beside GDAL's Python bindings, and checks that the areas are equal.

  node bench/overlay.js MAP POLYGONS [options]    MAP has a field "class"; a .tif goes through landvec run first

  --repeat <n>      rounds (default: 5)`;

const WITHIN = 1e-5;

/**
 * The same job: mend what is invalid, cut, and write both layers' fields and an area to a GeoPackage. Each polygon
 * is prepared, and finds its features by the map's spatial index; those that it contains are not cut.
 */
const SAME_JOB = `
import sys
from osgeo import gdal, ogr, osr
ogr.UseExceptions(); gdal.PushErrorHandler("CPLQuietErrorHandler")
files = [ogr.Open(path) for path in sys.argv[1:3]]
first, second = [file.GetLayer() for file in files]
crs = first.GetSpatialRef()
target = ogr.GetDriverByName("GPKG").CreateDataSource(sys.argv[3])
out = target.CreateLayer("overlay", crs, ogr.wkbMultiPolygon)
places = []
for layer, suffix in (first, ""), (second, "_2"):
    places.append([])
    for field in layer.schema:
        places[-1].append(out.GetLayerDefn().GetFieldCount())
        out.CreateField(ogr.FieldDefn(field.name + suffix, field.type))
if out.FindFieldIndex("area_ha", 1) < 0: out.CreateField(ogr.FieldDefn("area_ha", ogr.OFTReal))
area_field, schema = out.FindFieldIndex("area_ha", 1), out.GetLayerDefn()
to_first = osr.CoordinateTransformation(second.GetSpatialRef(), crs)
to_equal_area = None
if crs.IsGeographic():
    cylinder = crs.Clone(); cylinder.SetCEA(0, 0, 0, 0); cylinder.SetLinearUnits("metre", 1)
    to_equal_area = osr.CoordinateTransformation(crs, cylinder)
mended = {}
def valid(feature):
    shape, fid = feature.GetGeometryRef(), feature.GetFID()
    if fid not in mended: mended[fid] = None if shape.IsValid() else shape.MakeValid()
    return shape if mended[fid] is None else mended[fid]
def polygons(shape):
    return ogr.ForceToMultiPolygon(shape.RemoveLowerDimensionSubGeoms() if shape.GetGeometryName() == "GEOMETRYCOLLECTION" else shape)
out.StartTransaction()
for zone in second:
    border = zone.GetGeometryRef()
    if crs.IsProjected() != second.GetSpatialRef().IsProjected(): border.Segmentize(0.002 if crs.IsProjected() else 200)
    border.Transform(to_first)
    west, east, south, north = border.GetEnvelope()
    first.SetSpatialFilterRect(west, south, east, north)
    prepared = None
    for feature in first:
        if prepared is None:
            if not border.IsValid(): border = border.MakeValid()
            prepared = border.CreatePreparedGeometry()
        if not prepared.Intersects(feature.GetGeometryRef()): continue
        shape = valid(feature)
        if not prepared.Contains(shape): shape = shape.Intersection(border)
        if shape.GetDimension() < 2 or shape.IsEmpty(): continue
        piece = ogr.Feature(schema)
        piece.SetFromWithMap(zone, 1, places[1]); piece.SetFromWithMap(feature, 1, places[0])
        shape = polygons(shape)
        piece.SetGeometry(shape)
        if to_equal_area: shape.Transform(to_equal_area)
        piece.SetField(area_field, shape.GetArea() / 1e4)
        out.CreateFeature(piece)
out.CommitTransaction()
target = None`;

/** Less than the job, all in C++: it checks no polygon and measures no area. */
const CUT_ONLY = `
import sys
from osgeo import ogr
files = [ogr.Open(path) for path in sys.argv[1:3]]
first, second = [file.GetLayer() for file in files]
target = ogr.GetDriverByName("GPKG").CreateDataSource(sys.argv[3])
out = target.CreateLayer("overlay", first.GetSpatialRef(), ogr.wkbMultiPolygon)
out.StartTransaction()
second.Intersection(first, out, ["PROMOTE_TO_MULTI=YES", "KEEP_LOWER_DIMENSION_GEOMETRIES=NO", "PRETEST_CONTAINMENT=YES"])
out.CommitTransaction()
target = None`;

/** Areas in the files' own plane, by class, as GDAL measures them: the same ruler for both programs. */
const PLANAR_AREAS = `
import json, sys, collections
from osgeo import ogr
file, areas = ogr.Open(sys.argv[1]), collections.Counter()
for feature in file.GetLayer(): areas[feature["class"]] += feature.GetGeometryRef().GetArea()
print(json.dumps(areas))`;

await script(USAGE, { repeat: { type: "string", default: "5" } }, (flags, given, folder) => {
  if (given.length !== 2 || !given.every(existsSync)) throw new Error("Name a map and a file of polygons.");
  const python = ["/usr/bin/python3", "python3"].find((name) => works(name, "-c", "import osgeo.ogr"));
  if (!python) throw new Error("No Python with GDAL was found.");
  const repeat = wholeNumber(flags.repeat, "--repeat");
  const isRaster = /\.tiff?$/i.test(given[0]);
  if (isRaster) call(...LANDVEC, "run", given[0], "-o", join(folder, "map"), "--no-report", "--quiet");
  const layers = [isRaster ? join(folder, "map", "landcover.gpkg") : given[0], given[1]];

  const contender = (commandFor) => {
    let areas;
    return () => {
      const output = join(mkdtempSync(join(folder, "output-")), "overlay.gpkg");
      const cost = measure(commandFor(output), folder);
      areas ??= JSON.parse(call(python, "-c", PLANAR_AREAS, output));
      rmSync(output);
      return { ...cost, areas };
    };
  };
  const contenders = {
    "GDAL, the same job": contender((output) => [python, "-c", SAME_JOB, ...layers, output]),
    "GDAL, Layer.Intersection alone": contender((output) => [python, "-c", CUT_ONLY, ...layers, output]),
    landvec: contender((output) => [...LANDVEC, "overlay", ...layers, "--op", "intersection", "-o", output]),
  };
  const version = call(python, "-c", "from osgeo import gdal; print(gdal.__version__)").trim();
  console.log(conditions({ name: `GDAL ${version}` }, repeat));
  const results = race(Object.values(contenders), given[0], repeat);

  const [theirs, , ours] = results.map(([{ areas }]) => areas);
  const apart = Math.max(...Object.keys({ ...theirs, ...ours }).map((key) => Math.abs(ours[key] / theirs[key] - 1)));
  if (!(apart <= WITHIN)) throw new Error(`The area of a class differs by ${100 * apart}%.`);
  const rows = results.map((rounds, i) => [
    Object.keys(contenders)[i],
    figure(medianSeconds(rounds), 2),
    figure(medianRatio(rounds, results[0]), 2, "x"),
    figure(median(rounds.map(({ cpu_seconds }) => cpu_seconds)), 2),
    figure(peakOf(rounds)),
  ]);
  console.log(`\n${table(["program", "seconds", "to the same job", "CPU seconds", "peak MB"], rows)}`);
  console.log(`\nThe areas of all ${Object.keys(ours).length} classes agree to ${(100 * apart).toExponential(1)}%.`);
});
