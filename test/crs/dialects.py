"""With PROJ: how far, in metres, each spelling of a CRS puts a point from where its source does, and its code."""
import json
import math
import sys

from osgeo import osr

osr.UseExceptions()


def crs_of(text):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(text)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def compared(source, text, place):
    """On the CRS's own datum, since the choice of a shift to another is not ours."""
    crs = crs_of(text)
    lonlat = lambda each: osr.CoordinateTransformation(each.CloneGeogCS(), each).TransformPoint(*place)[:2]
    needs_name = source.GetAuthorityCode(None) and not crs.GetAuthorityCode(None)
    matches = [match for match, confidence in crs.FindMatches() if confidence >= 90] if needs_name else []
    try:
        metres = math.dist(lonlat(source), lonlat(crs))
    except RuntimeError as error:
        metres = str(error)
    return {
        "metres": metres,
        "code": int((matches[0] if matches else crs).GetAuthorityCode(None) or 0),
    }


def shifted(source, text, place):
    """From WGS 84, so a reader that does not know the datum by its spelling is far off."""
    wgs84 = crs_of("EPSG:4326")
    return math.dist(*(osr.CoordinateTransformation(wgs84, crs).TransformPoint(*place)[:2] for crs in (source, crs_of(text))))


if sys.argv[1] == "wkt":
    print(json.dumps([crs_of(text).ExportToWkt() for text in sys.argv[2:]]))
else:
    cases = json.load(open(sys.argv[2]))
    measure = shifted if sys.argv[1] == "shift" else compared
    print(json.dumps([[measure(crs_of(source), text, place) for text in texts] for source, place, texts in cases]))
