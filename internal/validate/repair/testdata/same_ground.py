"""Asks shapely whether the items of a mended copy cover the same ground as those of the original."""

import json
import sys
from pathlib import Path

import shapely
from shapely.affinity import translate
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

WORLD = shapely.box(-180, -90, 180, 90)


def on_one_map(geometry: BaseGeometry) -> BaseGeometry:
    valid = shapely.make_valid(geometry).buffer(0)
    return shapely.union_all([translate(valid, east).intersection(WORLD) for east in (-360, 0, 360)])


def main(original: Path, mended: Path) -> None:
    changed = invalid = differ = 0
    worst = 0.0
    for file in original.rglob("*.json"):
        before = json.loads(file.read_bytes()).get("geometry")
        after = json.loads((mended / file.relative_to(original)).read_bytes()).get("geometry")
        if before == after:
            continue
        old, new = on_one_map(shape(before)), shape(after)
        share = old.symmetric_difference(new).area / old.area
        changed += 1
        invalid += not (new.is_valid and WORLD.covers(new))
        differ += share > 1e-6
        worst = max(worst, share)
    print(f"{changed} changed, {invalid} invalid, {differ} differ; the worst by {worst:.1e} of its area")


main(Path(sys.argv[1]), Path(sys.argv[2]))
