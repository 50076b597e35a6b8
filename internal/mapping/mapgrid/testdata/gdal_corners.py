"""Ask GDAL where the corners of maps lie.

Reads a JSON list of {file, shape, wkt2, transform} from a file, and prints each
map with a corner more than a hundredth of a pixel from where GDAL puts it.
"""

import json
import re
import sys

from osgeo import gdal
from pyproj import CRS, Geod, Proj

gdal.UseExceptions()
# GDAL opens no label without its image, so the projection is given one of a single pixel.
IMAGE = """PDS_VERSION_ID = PDS3
RECORD_TYPE = FIXED_LENGTH
RECORD_BYTES = 1
TARGET_NAME = BODY
^IMAGE = 1
OBJECT = IMAGE
LINES = 1
LINE_SAMPLES = 1
SAMPLE_TYPE = UNSIGNED_INTEGER
SAMPLE_BITS = 8
END_OBJECT = IMAGE
OBJECT = IMAGE_MAP_PROJECTION
"""

with open(sys.argv[1]) as file:
    maps = json.load(file)
for ours in maps:
    with open(ours["file"], encoding="latin-1") as file:
        keywords = re.search(r"(?is)OBJECT\s*=\s*IMAGE_MAP_PROJECTION\s(.*?)END_OBJECT", file.read())[1]
    gdal.FileFromMemBuffer("/vsimem/map.lbl", IMAGE + keywords + "END_OBJECT = IMAGE_MAP_PROJECTION\nEND\n")
    theirs = gdal.Open("/vsimem/map.lbl")
    crs = CRS(theirs.GetSpatialRef().ExportToWkt(["FORMAT=WKT2"]))
    radius = crs.ellipsoid.semi_major_metre
    (lines, samples), (a, b, c, d, e, f) = ours["shape"], ours["transform"]
    for sample, line in (1, 1), (samples - 1, 1), (1, lines - 1), (samples - 1, lines - 1):
        want = Proj(crs)(*gdal.ApplyGeoTransform(theirs.GetGeoTransform(), sample, line), inverse=True)
        got = Proj(ours["wkt2"])(a * sample + b * line + c, d * sample + e * line + f, inverse=True)
        pixels = Geod(a=radius, b=radius).inv(*got, *want)[2] / (abs(a) + abs(b))
        if not pixels < 0.01:
            print(ours["file"], got, "is", pixels, "pixels from", want)
