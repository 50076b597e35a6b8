"""Prints what shapely finds wrong with the footprints in a JSON file."""
import json
import sys

from shapely.geometry import box, shape
from shapely.validation import explain_validity

for name, found in json.load(open(sys.argv[1])).items():
    footprint = shape(found["geometry"])
    west, south, east, north = found["bbox"]
    if not footprint.is_valid:
        print(name, explain_validity(footprint))
        continue
    for part in getattr(footprint, "geoms", [footprint]):
        if part.geom_type == "Polygon" and not part.exterior.is_ccw:
            print(name, "runs clockwise")
    spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
    for left, right in spans:
        inside = footprint.intersection(box(left - 1e-9, -91, right + 1e-9, 91))
        if abs(inside.bounds[0] - left) > 1e-8 or abs(inside.bounds[2] - right) > 1e-8:
            print(name, "does not reach the sides of its box")
        footprint = footprint.difference(box(left - 1e-9, south - 1e-9, right + 1e-9, north + 1e-9))
    if not footprint.is_empty:
        print(name, "leaves its box")
