# Where products say they lie, and what data sets leave unsaid about it.
# docs/footprints.md explains the keys.

defaults:
  sources: [wkt, ring, geometry_index, corners, grid, bounds, track, point]

  # Within a source, the first family that gives a shape is used.
  keywords:
    - source: ring
      latitude: [FOOTPRINT_POINT_LATITUDE]
      longitude: [FOOTPRINT_POINT_LONGITUDE]

    - source: corners
      latitude: [UPPER_LEFT_LATITUDE, UPPER_RIGHT_LATITUDE, LOWER_RIGHT_LATITUDE, LOWER_LEFT_LATITUDE]
      longitude: [UPPER_LEFT_LONGITUDE, UPPER_RIGHT_LONGITUDE, LOWER_RIGHT_LONGITUDE, LOWER_LEFT_LONGITUDE]
    - source: corners
      latitude: [CORNER1_LATITUDE, CORNER2_LATITUDE, CORNER3_LATITUDE, CORNER4_LATITUDE]
      longitude: [CORNER1_LONGITUDE, CORNER2_LONGITUDE, CORNER3_LONGITUDE, CORNER4_LONGITUDE]
    - source: corners
      latitude: [RETICLE_POINT_LATITUDE]
      longitude: [RETICLE_POINT_LONGITUDE]
    - source: corners
      latitude: [RETICLE_POINT_LATITUDE_1, RETICLE_POINT_LATITUDE_2, RETICLE_POINT_LATITUDE_3, RETICLE_POINT_LATITUDE_4]
      longitude: [RETICLE_POINT_LONGITUDE_1, RETICLE_POINT_LONGITUDE_2, RETICLE_POINT_LONGITUDE_3, RETICLE_POINT_LONGITUDE_4]

    - source: bounds
      latitude: [MINIMUM_LATITUDE, MAXIMUM_LATITUDE]
      longitude: [WESTERNMOST_LONGITUDE, EASTERNMOST_LONGITUDE]
    - source: bounds
      latitude: [SOUTHERNMOST_LATITUDE, NORTHERNMOST_LATITUDE]
      longitude: [WESTERNMOST_LONGITUDE, EASTERNMOST_LONGITUDE]
    - source: bounds
      latitude: [TARGET_SOUTHERNMOST_LATITUDE, TARGET_NORTHERNMOST_LATITUDE]
      longitude: [TARGET_WESTERNMOST_LONGITUDE, TARGET_EASTERNMOST_LONGITUDE]
    - source: bounds
      latitude: [MINIMUM_LATITUDE, MAXIMUM_LATITUDE]
      longitude: [MINIMUM_LONGITUDE, MAXIMUM_LONGITUDE]
      numeric: true
    - source: bounds
      latitude: [MINIMUM_PLANETOCENTRIC_LATITUDE, MAXIMUM_PLANETOCENTRIC_LATITUDE]
      longitude: [MINIMUM_IAU_LONGITUDE, MAXIMUM_IAU_LONGITUDE]
      numeric: true
      cyclic: true

    # A radar sounder looks straight down, so its track is its footprint. Elsewhere
    # the point under the spacecraft says nothing of what was seen.
    - source: track
      latitude: ["MRO:START_SUB_SPACECRAFT_LATITUDE", "MRO:STOP_SUB_SPACECRAFT_LATITUDE"]
      longitude: ["MRO:START_SUB_SPACECRAFT_LONGITUDE", "MRO:STOP_SUB_SPACECRAFT_LONGITUDE"]
      orbit: true
    - source: track
      latitude: [START_SUB_SPACECRAFT_LATITUDE, STOP_SUB_SPACECRAFT_LATITUDE]
      longitude: [START_SUB_SPACECRAFT_LONGITUDE, STOP_SUB_SPACECRAFT_LONGITUDE]
      orbit: true
    - source: track
      latitude: [START_LATITUDE, STOP_LATITUDE]
      longitude: [START_LONGITUDE, STOP_LONGITUDE]

    - source: point
      latitude: [SCENE_CENTER_LATITUDE]
      longitude: [SCENE_CENTER_LONGITUDE]
    - source: point
      latitude: [IMAGE_CENTER_LATITUDE]
      longitude: [IMAGE_CENTER_LONGITUDE]
    - source: point
      latitude: [CENTER_LATITUDE]
      longitude: [CENTER_LONGITUDE]
      unless: MAP_PROJECTION_TYPE # then they are the projection's origin
    - source: point
      latitude: [INTERCEPT_POINT_LATITUDE]
      longitude: [INTERCEPT_POINT_LONGITUDE]
    - source: point # a CRISM type spectrum's numerator; the denominator is a bland spot nearby
      latitude: ["MRO:TYPESPEC_NUM_LAT"]
      longitude: ["MRO:TYPESPEC_NUM_LON"]
    - source: point
      latitude: [LATITUDE]
      longitude: [LONGITUDE]
      beside: EMISSION_ANGLE # without it they may be an observatory's, or the spacecraft's
    - {source: point, latitude: [LAT], longitude: [LON], beside: EMISSION_ANGLE}
    - {source: point, latitude: [LAT], longitude: [LONG], beside: EMISSION_ANGLE}

# The columns that may hold a footprint in well-known text.
wkt_columns: [WKT, FOOTPRINT_WKT, WKT_GEOM, FOOTPRINT, FOOTPRINT_GEOMETRY, GEOMETRY, GEOM, THE_GEOM]

# Points that are no footprint, but are read by the same conventions.
points:
  SUB_SPACECRAFT:
    - {source: point, latitude: [SUB_SPACECRAFT_LATITUDE], longitude: [SUB_SPACECRAFT_LONGITUDE]}
  SUB_SOLAR:
    - {source: point, latitude: [SUB_SOLAR_LATITUDE], longitude: [SUB_SOLAR_LONGITUDE]}

# Every entry with a pattern that matches DATA_SET_ID applies, a later one over an earlier.
data_sets:
  # CTX's index label says areographic, and its rows match the west longitudes in product names (..._18S051W).
  # MARCI is assumed from CTX; its product names also give west longitudes. JPL's pdsc reads MOC's index as
  # west-positive, and its kind of latitude is assumed from CTX, which has the same producer.
  - match: ["MRO-M-CTX-2-*", "MRO-M-MARCI-2-*", "MGS-M-MOC-NA/WA-2-*"]
    rules:
      index: {longitude: west, latitude: planetographic}

  # A mosaic's label states the direction. The rest is assumed.
  - match: ["VO1/VO2-M-*", "VO1-M-*", "VO2-M-*"]
    rules: {longitude: west, latitude: planetographic}

  # Longitudes of Jupiter, Saturn and their moons grow westward, as these labels or index labels state.
  # For the indexes of NIMS it is assumed; a cube's label states its own direction.
  - match: ["GO-J*-SSI-*", "GO-J*-NIMS-*", "CO-*-ISS*", "CO-*-VIMS-*", "CO-*-CIRS-*", "CO-*-RADAR-*"]
    rules: {longitude: west}

  # So do NEAR's of Eros, although the IAU's grow eastward. Read so, the pointing and distances in a label fit
  # a point 12 km from the centre of Eros; otherwise it lies at 43 km, outside the body.
  - match: ["NEAR-A-MSI-?-EDR-EROS*"]
    rules: {longitude: west}

  # NIMS states the track under a spacecraft that is far away and looks elsewhere.
  - match: ["GO-*-NIMS-*"]
    rules:
      sources: [wkt, ring, corners, grid, bounds, point]

  # SOIR's geometry index holds tangent points above the limb (see its INDXINFO.TXT), not ground that was seen.
  - match: ["VEX-*-SPICAV-*SOIR*"]
    rules:
      sources: [wkt, ring, corners, grid, bounds, track, point]
