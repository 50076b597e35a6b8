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
    bounds = [part.bounds for part in getattr(footprint, "geoms", [footprint])]
    if not all(side in reached for side, reached in zip(found["bbox"], zip(*bounds))):
        print(name, "does not reach the sides of its box")
    for left, right in [(west, east)] if west <= east else [(west, 180), (-180, east)]:
        footprint = footprint.difference(box(left - 1e-9, south - 1e-9, right + 1e-9, north + 1e-9))
    if not footprint.is_empty:
        print(name, "leaves its box")
