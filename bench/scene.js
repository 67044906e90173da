// A large satellite image made of mirrored copies of a small one, and the pixels that its polygons label.

import { join } from "node:path";
import { call, works } from "./programs.js";

export function pythonWithSklearn() {
  const python = ["/usr/bin/python3", "python3"].find((name) => works(name, "-c", "import osgeo.gdal, sklearn"));
  if (!python) throw new Error("No Python with GDAL and scikit-learn was found.");
  return python;
}

const MAKE = `
import json, sys, numpy as np
from osgeo import gdal
path, side, training, field, *names = sys.argv[1:]
side = int(side)
files = [gdal.Open(name) for name in names]
bands = [file.GetRasterBand(i + 1) for file in files for i in range(file.RasterCount)]
image = np.array([band.ReadAsArray() for band in bands])
valid = np.all([band.GetMaskBand().ReadAsArray() for band in bands], axis=0)
image = np.where(valid, np.maximum(image, 1), 0).astype("uint16")

def create(driver, name, width, height, count, options=[]):
    made = gdal.GetDriverByName(driver).Create(name, width, height, count, gdal.GDT_UInt16, options)
    made.SetGeoTransform(files[0].GetGeoTransform())
    made.SetProjection(files[0].GetProjection())
    return made

scene = create("GTiff", path, side, side, len(bands), ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1"])
grown = [(0, 0), (0, max(0, side - image.shape[1])), (0, max(0, side - image.shape[2]))]
scene.WriteArray(np.pad(image, grown, "symmetric")[:, :side, :side])
for i in range(len(bands)): scene.GetRasterBand(i + 1).SetNoDataValue(0)

labels = create("MEM", "", image.shape[2], image.shape[1], 1)
vector = gdal.OpenEx(training)
layer = vector.GetLayer()
for value, label in enumerate(sorted({feature[field] for feature in layer} - {None}), 1):
    layer.SetAttributeFilter(f'"{field}" = {label!r}')
    gdal.RasterizeLayer(labels, [1], layer, burn_values=[value])
labels = labels.ReadAsArray() * valid
json.dump({"x": image[:, labels > 0].T.tolist(), "y": labels[labels > 0].tolist(), "pixels": image[:, valid].T.tolist()}, open(path + ".json", "w"))`;

/** Writes a tiled 16-bit GeoTIFF, and beside it JSON with the labelled pixels (x, y) and the small image's (pixels). */
export function makeScene(bands, { training, field }, side, folder) {
  const path = join(folder, `scene-${side}.tif`);
  call(pythonWithSklearn(), "-c", MAKE, path, side, training, field, ...bands);
  return path;
}
