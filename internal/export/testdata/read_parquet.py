"""Reads the Parquet files in a folder with pyarrow and DuckDB, and holds them against items.ndjson."""
import json
import os
import sys
from datetime import datetime

import duckdb
import pyarrow.parquet as pq
import pyproj
import shapely

os.chdir(sys.argv[1])
items = {item["id"]: item for item in map(json.loads, open("items.ndjson", encoding="utf-8"))}
files = {  # the items, and the radius of the CRS
    "empty.parquet": ([], None),
    "p-mars.parquet": (["zeros", "nested", "unplaced"], 3396190),
    "p-no-target.parquet": (["aimless"], None),
    "p-phobos.parquet": (["coded"], 11080),
    "p-rock-x.parquet": (["unknown"], None),
    "p-rock-x_2.parquet": (["configured"], 1234.5),
}
assert sorted(name for name in os.listdir() if name.endswith(".parquet")) == sorted(files)


def present(value):
    """Parquet cannot tell an absent member from a null one."""
    if isinstance(value, dict):
        return {key: present(member) for key, member in value.items() if member is not None}
    return [present(member) for member in value] if isinstance(value, list) else value


def expected(item):
    row = {"stac_extensions": [], **item}
    for key, value in row.pop("properties").items():
        if key in ("datetime", "created"):
            value = datetime.fromisoformat(value)
        elif key == "either" and isinstance(value, str):
            value = [value]
        row["properties:id" if key == "id" else key] = value
    if row["geometry"]:
        row["geometry"] = shapely.geometry.shape(row["geometry"])
        row["bbox"] = dict(zip(["xmin", "ymin", "xmax", "ymax"], row["bbox"]))
        if item["id"] in files["p-mars.parquet"][0]:  # the one file with an item across 180 degrees
            row["geometry_bbox"] = dict(zip(row["bbox"], row["geometry"].bounds))
    return present(row)


def decoded(row):
    for key in ("any", "hollow", "assets"):
        if isinstance(row.get(key), str):
            row[key] = json.loads(row[key])
    row["geometry"] = shapely.from_wkb(row["geometry"])
    return present(row)


for name, (ids, radius) in files.items():
    want = [expected(items[id]) for id in ids]
    for table in pq.read_table(name), duckdb.execute(f"FROM '{name}'").to_arrow_table():
        got = [decoded(row) for row in table.to_pylist()]
        assert got == want, (name, got, want)

    footer = pq.read_metadata(name).metadata
    crs = json.loads(footer[b"geo"])["columns"]["geometry"]["crs"]
    assert (crs and pyproj.CRS(crs).ellipsoid.semi_major_metre) == radius, (name, crs)
    assert list(json.loads(footer[b"stac-geoparquet"])["collections"]) == ["c"][: len(ids)]
    geometry_type = duckdb.execute(f"DESCRIBE SELECT geometry FROM '{name}'").fetchone()[1]
    assert str(radius) in geometry_type if radius else geometry_type in ("GEOMETRY", "BLOB"), (name, geometry_type)

schema = pq.read_schema("p-mars.parquet")
for column, kind in {"count": "int64", "gsd": "double", "ratio": "double", "stop_time": "string", "datetime": "timestamp[us, tz=UTC]",
                     "bbox": "struct<xmin: double, ymin: double, xmax: double, ymax: double>"}.items():
    assert str(schema.field(column).type) == kind, schema.field(column)
mars, phobos = (json.loads(pq.read_metadata(f"p-{body}.parquet").metadata[b"geo"])["columns"]["geometry"] for body in ("mars", "phobos"))
assert pyproj.CRS(mars["crs"]).equals(pyproj.CRS("IAU_2015:49900"))
assert mars["geometry_types"] == ["MultiPolygon", "Polygon"] and mars["bbox"] == [-180, 0, 180, 10]
assert mars["covering"]["bbox"]["xmin"] == ["geometry_bbox", "xmin"] and phobos["covering"]["bbox"]["xmin"] == ["bbox", "xmin"]
