# STACPlanet 1.1, following a draft of PDSSP's that may yet change. Its schema is
# not published, so items do not declare it. Its thesaurus of targets grows with
# the archives, so any target is allowed here.
name: stacplanet-1.1
stac_versions: [1.1.0]
required: [ssys:targets, ssys:target_class, version, product:type, processing:level]
vocabularies:
  processing:level: [Raw, Edited, Partially calibrated, Calibrated, Resampled, Derived, Ancillary]
  product:type: [Image, Orthoimage, Image mosaic, Anaglyph, Digital elevation model, Point cloud]
collection_fields: [ssys:target_class, proj:wkt2]
projection_needs_crs: true

datasets:
  - properties:
      version:
        - inherit: true
        - {from: VERSION, in: data_set_id}
        - {from: VOLUME_VERSION_ID, in: volume}
      processing:level:
        - from: pds3:processing_level_id
          in: item
          table: {1: Raw, 2: Raw, 3: Calibrated, 4: Derived, 5: Derived, "*": Ancillary}
        - {from: DATA_SET_ID, in: derived, table_only: true, table: {"*-1/2-*": Raw, "*-4/5-*": Derived}}
      # The draft has no word for a spectrum, a cube or a table, so those get none.
      product:type:
        # HRSC's DTM data set also holds the images that were rectified on its models.
        - from: FILE_NAME
          in: derived
          when: data_set startsWith "MEX-M-HRSC-5-REFDR-DTM"
          table: {"*_D??.*": Digital elevation model, "*": Orthoimage}
        - from: [PRODUCT_TYPE, IMAGE.NAME]
          when: &is_image property("pds3:object_type") in ["IMAGE", nil]
          table_only: true
          table:
            "*ANAGLYPH*": Anaglyph
            "*ORTHO*": Orthoimage
            "*DTM*": Digital elevation model
            "DEM": Digital elevation model
            "*ELEVATION*": Digital elevation model
            "*HEIGHT*": Digital elevation model
            "*TOPOGRAPHY*": Digital elevation model
            "*MOSAIC*": Image mosaic
        - from: DATA_SET_ID
          in: derived
          when: *is_image
          table_only: true
          table:
            "*ANAGLYPH*": Anaglyph
            "*-DTM-*": Digital elevation model
            "*-DEM-*": Digital elevation model
            "*MOSAIC*": Image mosaic
            "*MIDR*": Image mosaic
            "*-DIM-*": Image mosaic
        - {from: pds3:object_type, in: item, table_only: true, table: {IMAGE: Image}}
        - {from: [LINE_SAMPLES, IMAGE_LINES], in: row, when: *is_image, table: {"*": Image}}
        - {from: FILE_NAME, in: derived, when: *is_image, table_only: true, table: {"*.IM?": Image, "*.JP*": Image, "*.TIF*": Image, "*.PNG": Image}}

schemas:
  item:
    required: [stac_extensions]
    properties:
      stac_extensions:
        allOf: &declared
          - {errorMessage: needs the ssys extension, contains: {pattern: 'stac-extensions\.github\.io/ssys/'}}
          - {errorMessage: needs the processing extension, contains: {pattern: 'stac-extensions\.github\.io/processing/'}}
          - {errorMessage: needs the product extension, contains: {pattern: 'stac-extensions\.github\.io/product/'}}
      properties:
        properties:
          ssys:targets: &targets {type: array, minItems: 1, uniqueItems: true}
          version: {type: string, minLength: 1}
    allOf:
      - if: {properties: {geometry: {type: object}}}
        then:
          properties:
            stac_extensions: {errorMessage: needs the projection extension, contains: &projection {pattern: 'stac-extensions\.github\.io/projection/'}}
      - if: &projected {properties: {stac_extensions: {contains: *projection}}}
        then: {properties: {properties: {required: [proj:wkt2]}}}
  collection:
    required: [stac_extensions, license, ssys:targets, ssys:target_class]
    properties:
      stac_extensions: {allOf: *declared}
      ssys:targets: *targets
      summaries: {required: [product:type, processing:level]}
    if: *projected
    then: {required: [proj:wkt2]}
