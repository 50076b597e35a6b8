"""Ask PROJ where points of maps lie.

Reads a JSON list of {name, crs, code} from a file. Prints rows of name, x, y,
longitude and latitude, and stops if a crs is not the system that its code names.
"""

import json
import sys

from pyproj import CRS, Proj

POINTS = [(0, 1), (1234.5, -6789), (400e3, 300e3), (-900e3, 750e3), (-650e3, -1100e3), (1300e3, -250e3)]

with open(sys.argv[1]) as file:
    cases = json.load(file)
for case in cases:
    crs = CRS(case["crs"])
    if case["code"] and not crs.equals(CRS(case["code"])):
        sys.exit(f"{case['code']} is not {case['crs']}")
    projection = Proj(crs)
    for x, y in POINTS:
        lon, lat = projection(x, y, inverse=True)
        print(f"{case['name']}\t{x:.1f}\t{y:.1f}\t{lon:.11f}\t{lat:.11f}")
