"""Says for each map in a catalogue whether GDAL reads the same through the item as through the label."""
import json
import os
import sys
from pathlib import Path

from osgeo import gdal

gdal.UseExceptions()
for file in sorted(Path(sys.argv[1]).glob("**/items/*/*.json")):
    assets = json.loads(file.read_text())["assets"]
    if "map" not in assets:
        continue
    os.chdir(file.parent)  # GDAL counts a relative href from the current folder.
    item = gdal.Open(f'STACIT:"{file}":asset=map')
    label = gdal.Open(str(file.parent / assets["label"]["href"]))
    pixel = label.GetGeoTransform()[1]
    in_place = all(abs(a - b) < pixel / 100 for a, b in zip(item.GetGeoTransform(), label.GetGeoTransform()))
    print(file.stem, "same" if in_place and item.ReadRaster() == label.ReadRaster() else "differs")
