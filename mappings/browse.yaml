# Where browse images are kept and how they are named: the defaults of the
# configuration's `browse` key. Letter case is ignored throughout.

# Folders of browse products, from the volume's root. * stands for any text
# within one folder's name, and ** for any number of folders.
folders: [BROWSE, "BROWSE_*", "**/BROWSE"]

# Folders of other material, whose pictures are matched to products but never
# found at fault.
extras: [EXTRAS]

# Labels of browse indexes.
indexes:
  - INDEX/BROWSE_INDEX*.LBL # PSA
  - INDEX/BROWINDX.LBL # SHARAD
  - INDEX/BROWSE.LBL
  - INDEX/BROWSEINDEX.LBL
  - INDEX/BRWINDEX.LBL
  - BROWSE/BROWSE_INDEX.LBL
  - BROWSE_INDEX.LBL

# An image that no label ties to a product belongs to the product whose id or
# file it is named after, once its own extension and any of these are removed.
prefixes: [PRV_, BROWSE_, THUMB_] # PRV_: Rosetta MIDAS
suffixes:
  - .browse # HiRISE
  - .abrowse
  - .thumb
  - .NOMAP
  - .br # HiRISE terrain models
  - .ab
  - .th
  - _PYR # LROC
  - _QL # SPICAV
  - _RAW # Voyager ISS
  - _CALIB
  - _GEOMED
  - _BR
  - _BROWSE
  - _PREVIEW
  - _THUMB # Ring-Moon Systems Node
  - _SMALL
  - _MED
  - _FULL

# Endings of an image's name that stand for another ending of the product's.
variants:
  _IRB: _COLOR # HiRISE
  _RGB: _COLOR
  _MIRB: _COLOR
  _MRGB: _COLOR

# Of a product's unranked images, the primary is the first to match `prefer`,
# and those that match `avoid` come last, in this order. Patterns are held
# against the whole path, and here * also stands for /.
prefer:
  - "*RATIOED*" # CRISM type spectra
  - "*_RED.browse.*" # HiRISE
  - "*_COLOR.browse.*"
  - "*.br.*"
  - "*_MED.*"
  - "EXTRAS/*BROWSE/*" # Cassini ISS, MSL
avoid:
  - "*DENOM*" # CRISM type spectra
  - "*.abrowse.*" # annotated
  - "*.ab.*"
  - "*.NOMAP.*"
  - "*_SMALL*"
  - "*THUMB*"
  - "*.th.*"
  - "*/FULL/*"
  - "*_FULL.*"
