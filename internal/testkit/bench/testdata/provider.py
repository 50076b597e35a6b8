"""What a data provider would write instead of pds3stac. Prints seconds a product.

    provider.py COUNT convert SCHEMAS VOLUME OUT
    provider.py COUNT validate SCHEMAS CATALOGUE

Imports, schema loading and the browse index are left out of the time.
"""

import collections
import csv
import datetime
import functools
import json
import sys
import time
from pathlib import Path

import jsonschema
import pdr
import pystac
import referencing
from referencing.jsonschema import DRAFT7

EXTENSIONS = [
    f"https://stac-extensions.github.io/{name}/schema.json"
    for name in ("ssys/v1.1.1", "processing/v1.2.0", "projection/v2.0.0", "file/v2.1.0")
]
CORNERS = ("UPPER_LEFT", "LOWER_LEFT", "LOWER_RIGHT", "UPPER_RIGHT", "UPPER_LEFT")

count, task, schemas, source = int(sys.argv[1]), sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4])


@functools.cache
def resource(url):
    return DRAFT7.create_resource(json.loads((schemas / url.split("://")[1]).read_text()) | {"$id": url})


@functools.cache
def validator(url):
    return jsonschema.Draft7Validator(resource(url).contents, registry=referencing.Registry(retrieve=resource))


def validate(item):
    core = f"https://schemas.stacspec.org/v{item['stac_version']}/item-spec/json-schema/item.json"
    for url in [core, *item["stac_extensions"]]:
        validator(url).validate(item)


def make_item(path, browse):
    label = pdr.read(path)

    def value(keyword):
        found = label.metaget(keyword)
        return found["value"] if isinstance(found, dict) else found

    def instant(keyword):
        return datetime.datetime.fromisoformat(value(keyword)).replace(tzinfo=datetime.UTC)

    ring = [[(value(c + "_LONGITUDE") + 180) % 360 - 180, value(c + "_LATITUDE")] for c in CORNERS]
    longitudes, latitudes = zip(*ring)
    item = pystac.Item(
        value("PRODUCT_ID"),
        {"type": "Polygon", "coordinates": [ring]},
        [min(longitudes), min(latitudes), max(longitudes), max(latitudes)],
        instant("START_TIME"),
        {
            "platform": value("INSTRUMENT_HOST_NAME"),
            "instruments": [value("INSTRUMENT_ID")],
            "ssys:targets": [value("TARGET_NAME").title()],
            "processing:level": "Calibrated",
            "proj:code": "IAU_2015:49900",
        },
        instant("START_TIME"),
        instant("STOP_TIME"),
        stac_extensions=list(EXTENSIONS),
    )
    files = [("data", path.with_suffix(".IMG")), ("metadata", path)] + [("overview", image) for image in browse[item.id]]
    for n, (role, file) in enumerate(files):
        item.add_asset(f"{role}_{n}", pystac.Asset(str(file), roles=[role], extra_fields={"file:size": file.stat().st_size}))
    return item


def convert():
    browse = collections.defaultdict(list)
    with open(source / "INDEX/BROWSE_INDEX.TAB", newline="") as table:
        for label, _, product, *_ in csv.reader(table):
            browse[product.strip().removesuffix(".IMG")].append((source / label.strip()).with_suffix(".PNG"))
    labels = sorted(source.glob("DATA/*/*.LBL"))[:count]
    validate(make_item(labels[0], browse).to_dict())

    start = time.perf_counter()
    items = [make_item(path, browse) for path in labels]
    assert all(len(item.assets) == 5 for item in items)
    collection = pystac.Collection("products", "Products.", pystac.Extent.from_items(items))
    for item in items:
        validate(item.to_dict())
    collection.add_items(items)
    collection.normalize_and_save(sys.argv[5], pystac.CatalogType.SELF_CONTAINED)
    return (time.perf_counter() - start) / len(labels)


def validate_catalogue():
    files = sorted(source.glob("collections/*/items/*/*.json"))[:count]
    validate(json.loads(files[0].read_bytes()))
    start = time.perf_counter()
    for file in files:
        validate(json.loads(file.read_bytes()))
    return (time.perf_counter() - start) / len(files)


print(convert() if task == "convert" else validate_catalogue())
