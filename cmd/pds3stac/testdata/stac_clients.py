"""Search a STAC API with pystac-client and GDAL, and hold what they find against the static catalogue.

Usage: stac_clients.py URL FOLDER. It prints "ok", or fails on the first difference.
"""

import sys
import urllib.request
import warnings
from collections.abc import Callable, Iterable

import pystac
from osgeo import gdal, ogr
from pystac_client import Client
from shapely.geometry import box, mapping, shape

Test = Callable[[pystac.Item], bool]

warnings.simplefilter("error")  # pystac-client only warns when a class is missing, and then works round it
gdal.UseExceptions()
url, folder = sys.argv[1:]
items = list(pystac.Catalog.from_file(f"{folder}/catalog.json").get_items(recursive=True))
items.sort(key=lambda item: (item.collection_id, item.id))
images = [item for item in items if item.collection_id == items[0].collection_id]
angles = sorted(item.properties["pds3:incidence_angle"] for item in images)
angle = angles[len(angles) // 2]
time = sorted(item.datetime for item in images)[len(images) // 2]
stamp = time.isoformat().replace("+00:00", "Z")


def expect(what: object, got: Iterable[str], among: list[pystac.Item], test: Test) -> None:
    found, wanted = list(got), [item.id for item in among if test(item)]
    assert 0 < len(wanted) < len(among), f"{what} tells nothing apart"
    assert found == wanted, f"{what}: got {found}, want {wanted}"


def touches(*boxes: tuple[float, float, float, float]) -> Test:
    return lambda item: bool(item.geometry) and any(shape(item.geometry).intersects(box(*b)) for b in boxes)


def is_steep(item: pystac.Item) -> bool:
    return item.properties.get("pds3:incidence_angle", 0) > angle


def try_pystac_client() -> None:
    client = Client.open(url)
    steep = {"op": ">", "args": [{"property": "pds3:incidence_angle"}, angle]}
    searches: list[tuple[dict[str, object], Test]] = [
        ({"bbox": [179, -90, -179, 90]}, touches((179, -90, 180, 90), (-180, -90, -179, 90))),
        ({"intersects": mapping(box(0, 80, 10, 89))}, touches((0, 80, 10, 89))),
        ({"datetime": f"../{stamp}"}, lambda item: item.datetime <= time),
        ({"ids": [images[1].id], "collections": [images[1].collection_id]}, lambda item: item is images[1]),
        ({"filter": f"pds3:incidence_angle > {angle}", "filter_lang": "cql2-text"}, is_steep),
        ({"filter": steep, "filter_lang": "cql2-json"}, is_steep),
    ]
    for method in ("GET", "POST"):
        for parameters, test in searches:
            search = client.search(method=method, limit=2, **parameters)
            expect((method, parameters), (item.id for item in search.items()), items, test)
        search = client.search(method=method, limit=3, sortby="-datetime", fields=["properties.datetime"])
        got = [item["id"] for item in search.items_as_dicts()]
        assert got == [item.id for item in sorted(items, key=lambda item: item.datetime, reverse=True)], got
        assert search.matched() == len(items)

    collection = client.get_collection(images[0].collection_id)
    assert [item.id for item in collection.get_items()] == [item.id for item in images]
    assert collection.get_queryables()["properties"]["pds3:incidence_angle"]["x-ogc-unit"] == "deg"
    found = client.collection_search(q=collection.id.upper(), limit=1).collections()
    assert [each.id for each in found] == [collection.id]
    for key, asset in collection.get_item(images[0].id).assets.items():
        path = images[0].assets[key].get_absolute_href()
        with urllib.request.urlopen(asset.href) as served, open(path, "rb") as file:
            assert served.read() == file.read(), asset.href


def try_gdal() -> None:
    source = gdal.OpenEx(f"OAPIF:{url}", gdal.OF_VECTOR, open_options=["PAGE_SIZE=3"])
    assert source.GetLayerCount() == len({item.collection_id for item in items})
    layer = source.GetLayerByName(images[0].collection_id)

    def ids(layer: ogr.Layer) -> list[str]:
        return [feature["id"] for feature in layer]

    assert layer.GetFeatureCount() == len(images)
    assert ids(layer) == [item.id for item in images]
    layer.SetSpatialFilterRect(0, 80, 10, 89)
    expect("GDAL's box", ids(layer), images, touches((0, 80, 10, 89)))
    layer.SetSpatialFilter(None)
    conditions: dict[str, Test] = {
        f'"pds3:incidence_angle" > {angle}': is_steep,
        f"datetime <= '{stamp}'": lambda item: item.datetime <= time,
        f"datetime >= '{time.date()}'": lambda item: item.datetime.date() >= time.date(),
        f"id = '{images[1].id}'": lambda item: item is images[1],
        f"title ILIKE '{images[1].id.lower()}%'": lambda item: item is images[1],
    }
    for condition, test in conditions.items():
        layer.SetAttributeFilter(condition)
        expect(condition, ids(layer), images, test)


try_pystac_client()
try_gdal()
print("ok")
