"""Prints a line of JSON for each current EPSG CRS: its spellings, and where PROJ without grids puts five of its points.

Arguments: an empty folder; then, for a sample, a seed and a count.
"""
import json
import math
import os
import random
import re
import shutil
import sys

from osgeo import gdal, osr

gdal.UseExceptions()
osr.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")

# PROJ finds no grids in a folder that holds only its database.
folder = sys.argv[1]
databases = (os.path.join(path, "proj.db") for path in osr.GetPROJSearchPaths())
shutil.copy(next(filter(os.path.exists, databases)), folder)
osr.SetPROJSearchPaths([folder])
osr.SetPROJEnableNetwork(False)

SHARES = [(0.5, 0.5), (0.2, 0.2), (0.8, 0.2), (0.2, 0.8), (0.8, 0.8)]


def system(code):
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(code)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def attempt(work):
    try:
        return work()
    except (RuntimeError, TypeError):
        return None


def places(info, crs):
    """Rows of x, y, longitude, latitude, and whether PROJ shifted the datum at all."""
    degrees = osr.SpatialReference()
    degrees.ImportFromProj4(f"+proj=longlat +a={crs.GetSemiMajor()} +b={crs.GetSemiMinor()}")
    project = osr.CoordinateTransformation(degrees, crs)
    to_wgs84 = osr.CoordinateTransformation(crs, WGS84)
    width = (info.east_lon_degree - info.west_lon_degree) % 360 or 360
    for across, up in SHARES:
        longitude = (info.west_lon_degree + across * width + 180) % 360 - 180
        latitude = info.south_lat_degree + up * (info.north_lat_degree - info.south_lat_degree)
        point = attempt(lambda: project.TransformPoint(longitude, latitude)[:2])
        answer = point and attempt(lambda: to_wgs84.TransformPoint(*point)[:2])
        if answer and math.isfinite(sum(answer)):
            yield [*point, *answer, math.dist(answer, (longitude, latitude)) > 1e-6]


def spellings(crs):
    texts = {name: attempt(lambda: crs.ExportToWkt([f"FORMAT={name}"])) for name in ["WKT1", "WKT1_ESRI", "WKT2_2019"]}
    return {name: re.sub(r",(AUTHORITY|ID)\[[^\]]*\]", "", text) for name, text in texts.items() if text}


WGS84 = system(4326)
kinds = [osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_PROJECTED]
infos = [info for info in osr.GetCRSInfoListFromDatabase("EPSG") if info.type in kinds and not info.deprecated]
infos.sort(key=lambda info: int(info.code))
if len(sys.argv) > 2:
    infos = random.Random(int(sys.argv[2])).sample(infos, int(sys.argv[3]))
for info in infos:
    crs = system(int(info.code))
    rows = attempt(lambda: list(places(info, crs))) or []
    print(json.dumps({"code": int(info.code), "name": info.name, "places": rows, "spellings": spellings(crs)}))
