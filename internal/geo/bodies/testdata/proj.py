"""Print each body that PROJ disagrees with, then how many of its bodies were given."""

import json
import sys

from pyproj import CRS
from pyproj.database import get_codes

codes = {"IAU_2015:" + code for code in get_codes("IAU_2015", "GEODETIC_CRS")}
spheres = {code for code in codes if code.endswith("00")}
with open(sys.argv[1]) as file:
    bodies = json.load(file)
for body in bodies:
    code, ours = body["code"], CRS(body["wkt2"])
    if not ours.equals(CRS.from_json_dict(body["json"])):
        print(code, "WKT2 and PROJJSON differ")
    if code:
        if not ours.equals(CRS(code)):
            print(code, "is another system than", body["wkt2"])
        ellipsoid = code[:-1] + "2"
        polar = CRS(ellipsoid if ellipsoid in codes else code).ellipsoid.semi_minor_metre
        if abs(polar - body["polar"]) > 0.001:
            print(code, "has the polar radius", polar)
print(len(spheres & {body["code"] for body in bodies}), "of", len(spheres))
