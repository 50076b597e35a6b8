# What kind of thing a product or a file is.

# A product's main data object is the first of these classes that its label
# has. An object's class is the last word of its name.
objects: [QUBE, CUBE, IMAGE, SPECTRUM, SERIES, SPREADSHEET, TABLE, ARRAY, COLLECTION, KERNEL, HISTOGRAM, DOCUMENT, TEXT]

# Objects that only accompany the data.
side_objects: ["BROWSE_*", "THUMBNAIL_*", "*_HEADER_*", "HEADER_*"]

# Beside other files, these are metadata: one to which only such pointers lead, and one with such a name.
metadata_pointers: [HEADER, "*_HEADER", "*:HEADER", HISTORY]
metadata_files: ["*.hdr", "*.xml", "*.prj", "*.tfw", "*.j2w", "*.jgw", "*.pgw"]

# The CODMAC levels that a PRODUCT_TYPE can mean. The first pattern that fits
# counts. It settles a compound level such as 2/3 when it leaves only one.
product_types:
  "*ANCILLARY*": [6]
  "*TIEPOINT*": [6] # Voyager ISS
  "*RESEAU*": [6]
  "*GEOMED*": [4]
  "GEOMETRICALLY*": [4]
  "*RESAMPLED*": [4]
  "REFDR": [4]
  "*MOSAIC*": [4, 5]
  "*UNCALIB*": [2]
  "*CALIBRATED*": [3]
  "*CDR*": [3]
  "*DDR*": [5]
  "*DERIVED*": [5]
  "*EDR*": [2]
  "*EDITED*": [2]
  "RAW_IMAGE": [2]
  "*DECOMPRESSED*": [2]
  "*RAW*": [1, 2]
  "*RDR*": [3, 4, 5]
  "*REDUCED*": [3, 4, 5]
  "UDR": [1]
  "*TELEMETRY*": [1]

# The types that STAC's extensions give their fields, for rules that state none.
property_types:
  "view:*": number
  "eo:*_cover": number
  "sat:*_orbit": integer
  sat:orbit_cycle: integer
  sat:anx_datetime: time
  processing:datetime: time
  pds3:proprietary_until: time
  deprecated: boolean
  experimental: boolean

# Media types by file extension. Anything else is application/octet-stream.
media_types:
  application/fits: [fit, fits, fts]
  application/geo+json: [geojson]
  application/gzip: [gz, tgz]
  application/json: [json]
  application/msword: [doc]
  application/pdf: [pdf]
  application/postscript: [ps, eps]
  application/x-cdf: [cdf]
  application/x-hdf5: [h5, hdf5]
  application/x-netcdf: [nc]
  application/x-tar: [tar]
  application/xml: [xml]
  application/zip: [zip]
  image/bmp: [bmp]
  image/gif: [gif]
  image/jp2: [jp2]
  image/jpeg: [jpg, jpeg, jpe]
  image/png: [png]
  image/svg+xml: [svg]
  image/tiff: [tif, tiff]
  image/webp: [webp]
  text/csv: [csv]
  text/html: [htm, html]
  text/plain: [lbl, tab, txt, asc, cat, fmt, tex, tf, ti, tls, tm, tpc, tsc] # the last six are SPICE text kernels
  video/mp4: [mp4]
  video/mpeg: [mpg, mpeg]
