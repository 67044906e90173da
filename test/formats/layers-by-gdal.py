"""Prints what GDAL reads from each source: a path, or a database's URL and a table with a tab between."""
import json
import sys

from osgeo import gdal, ogr

gdal.UseExceptions()


def described(feature):
    geometry = feature.GetGeometryRef()
    return {
        "values": [feature.GetField(i) for i in range(feature.GetFieldCount())],
        "wkt": geometry and geometry.ExportToIsoWkt(),
        "wkb": geometry and geometry.ExportToIsoWkb(ogr.wkbNDR).hex(),
        "area": geometry.GetArea() if geometry and geometry.GetDimension() == 2 else 0,
        "valid": bool(geometry) and geometry.IsValid(),
    }


def read(source):
    path, _, table = source.partition("\t")
    dataset = ogr.Open(path)
    layer = dataset.GetLayerByName(table) if table else dataset.GetLayer(0)
    crs = layer.GetSpatialRef()
    return {
        "count": layer.GetFeatureCount(),
        "extent": layer.GetExtent(can_return_null=True),
        "epsg": crs and int(crs.GetAuthorityCode(None) or 0),
        "fields": {field.name: field.GetTypeName() for field in layer.schema},
        "features": [described(feature) for feature in layer],
    }


print(json.dumps([read(source) for source in sys.argv[1:]]))
