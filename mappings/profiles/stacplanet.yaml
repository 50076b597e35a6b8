# STACPlanet 1.0.0, the newer profile of PDSSP. Its vocabularies are still
# growing: a profile file with "extends: stacplanet" can replace them.
name: stacplanet
stac_versions: [1.1.0]
declares: https://pdssp.github.io/stacplanet/v1.0.0/schema.json
required: [ssys:targets, ssys:target_class, version, product:type, processing:level]
vocabularies:
  ssys:targets: [Mercury, Venus, Moon, Mars, Titan]
  ssys:target_class: [planet, satellite]
  processing:level: [Raw, Calibrated, Derived, Ancillary]
  product:type: [Image, Map, Spectrum, Dynamic Spectrum, Spectral Cube, Cube, Volume, Time Series, Catalog, Spatial Vector]
collection_properties: &repeated [ssys:targets, ssys:target_class, product:type, processing:level]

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
        - from: DATA_SET_ID # compound levels whose parts have one name here
          in: derived
          table_only: true
          table: {"*-1/2-*": Raw, "*-4/5-*": Derived}
      product:type:
        - {from: pds3:map_scale, in: item, table: {"*": Map}, type: text}
        - {when: 'BANDS > 8 && property("pds3:object_type") == "IMAGE"', value: Spectral Cube}
        - from: pds3:object_type
          in: item
          table_only: true
          table: {"?UBE": Spectral Cube, IMAGE: Image, SPECTRUM: Spectrum, SERIES: Time Series, KERNEL: Spatial Vector}
        - from: [PRODUCT_TYPE, DATA_OBJECT_TYPE]
          in: [product, data_set]
          table_only: true
          table:
            "*SPECTROGRAM*": Dynamic Spectrum
            "*UBE*": Spectral Cube
            "*SPECTR*": Spectrum
            "*SERIES*": Time Series
            "*MAP*": Map
            "*MOSAIC*": Map
            "*IMAGE*": Image
            "*SPICE*": Spatial Vector
        - from: [COLUMN.NAME, FIELD.NAME] # what a table's rows run over
          table_only: true
          table:
            "*WAVELENGTH*": Spectrum
            "*WAVENUMBER*": Spectrum
            "*FREQUENCY*": Spectrum
            "*TIME*": Time Series
            "*UTC*": Time Series
            "*SCET*": Time Series
            "*CLOCK*": Time Series
            "*SCLK*": Time Series
        - from: pds3:object_type
          in: item
          table_only: true
          table: {TABLE: Catalog, SPREADSHEET: Catalog, ARRAY: Cube}
        - {from: DATA_SET_ID, in: derived, table_only: true, table: {"*-SPICE-*": Spatial Vector, "*-MESH-*": Spatial Vector, "*-WEDGE-*": Spatial Vector}}
        - {from: [LINE_SAMPLES, IMAGE_LINES], table: {"*": Image}}
        - {from: FILE_NAME, in: derived, table_only: true, table: {"*.QUB": Spectral Cube, "*.IM?": Image, "*.JP*": Image, "*.TIF*": Image, "*.PNG": Image, "*.TAB": Catalog}}
      pdssp:solar_longitude: {from: pds3:solar_longitude, in: item, type: number}
      pdssp:map_resolution: {from: pds3:map_scale, in: item, type: number}
  - match: ["SLN-L-SP-*", "*SP_Level2*"] # Kaguya's spectra are arrays beside a table of times
    properties:
      product:type: {value: Spectrum}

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
          ssys:targets: &targets {type: array, minItems: 1}
          ssys:target_class: &text {type: string, minLength: 1}
          processing:level: *text
          product:type: *text
          version: *text
          pdssp:solar_longitude: &number {type: number}
          pdssp:solar_distance: *number
          pdssp:map_resolution: *number
          pdssp:map_scale: *number
    if: {properties: {geometry: {type: object}}}
    then:
      properties:
        stac_extensions:
          allOf:
            - {errorMessage: needs the projection extension, contains: {pattern: 'stac-extensions\.github\.io/projection/'}}
            - {errorMessage: needs the version extension, contains: {pattern: 'stac-extensions\.github\.io/version/'}}
  collection:
    required: [stac_extensions, properties]
    properties:
      stac_extensions: {allOf: *declared}
      properties:
        type: object
        required: *repeated
        properties: {ssys:targets: *targets, ssys:target_class: *text, processing:level: *text, product:type: *text}
