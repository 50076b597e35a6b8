"""Makes thumbnails with GDAL, and prints the CPU seconds and the products that it could read.

Usage: gdal_thumbnails.py translate|numpy ROUNDS PRODUCT...

Each is averaged down to 512 pixels, stretched and encoded as JPEG. `translate` is the usual
`gdal_translate -scale`. `numpy` reads each file only once, and stretches it between two
percentiles. Starting Python and a first round are not counted.
"""

import sys
import time

import numpy
from osgeo import gdal

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
gdal.PushErrorHandler("CPLQuietErrorHandler")


def thumbnail(path: str) -> None:
    source = gdal.Open(path)
    scale = min(1, 512 / max(source.RasterXSize, source.RasterYSize))
    width, height = (max(1, round(side * scale)) for side in (source.RasterXSize, source.RasterYSize))
    bands = [1, 2, 3] if source.RasterCount == 3 else [1]
    if sys.argv[1] == "translate":
        gdal.Translate(
            "/vsimem/thumbnail.jpg", source, format="JPEG", outputType=gdal.GDT_Byte, bandList=bands,
            width=width, height=height, resampleAlg="average", scaleParams=[[]], creationOptions=["QUALITY=80"],
        )
        return
    values = source.ReadAsArray(
        buf_xsize=width, buf_ysize=height, band_list=bands,
        buf_type=gdal.GDT_Float32, resample_alg=gdal.GRIORA_Average,
    )
    low, high = numpy.percentile(values[values != source.GetRasterBand(1).GetNoDataValue()], [0.5, 99.5])
    levels = numpy.clip((values - low) * (255 / max(high - low, 1e-30)), 0, 255).astype(numpy.uint8)
    picture = gdal.GetDriverByName("MEM").Create("", width, height, len(bands))
    picture.WriteRaster(0, 0, width, height, levels.tobytes())
    gdal.GetDriverByName("JPEG").CreateCopy("/vsimem/thumbnail.jpg", picture, options=["QUALITY=80"])


def is_readable(path: str) -> bool:
    try:
        thumbnail(path)
    except (RuntimeError, IndexError, AttributeError):
        return False
    return True


readable = [path for path in sys.argv[3:] if is_readable(path)]
start = time.process_time()
for path in readable * int(sys.argv[2]):
    thumbnail(path)
print(time.process_time() - start, *readable, sep="\n")
