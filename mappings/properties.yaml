# The properties of an item, for every data set. This is a configuration file
# like a user's: see docs/configuration.md. missions.yaml is laid over it.
datasets:
  - properties:
      # Identity, as the source spells it.
      pds3:product_id: {from: PRODUCT_ID, type: id}
      pds3:data_set_id: {from: DATA_SET_ID, in: derived, type: id}
      pds3:volume_id: {from: VOLUME_ID, in: [product, volume], type: id}
      pds3:product_version_id: {from: PRODUCT_VERSION_ID, type: id}
      pds3:release_id: {from: RELEASE_ID, type: id}
      pds3:revision_id: {from: REVISION_ID, type: id}
      pds3:source_product_id: {from: SOURCE_PRODUCT_ID, type: id, list: true, missing: NONE}
      pds3:observation_id: {from: OBSERVATION_ID, type: id}
      pds3:image_id: {from: IMAGE_ID, type: id}
      version:
        - {from: PRODUCT_VERSION_ID, type: id}
        - {from: RELEASE, in: derived}

      # Time. What stands in for a missing start is not a rule: see docs/items.md.
      start_datetime:
        type: time
        missing: &no_time [NONE, UNKNOWN, NA]
        from:
          - START_TIME
          - IMAGE_TIME
          - OBSERVATION_START_TIME
          - IMAGE_START_TIME
          - CORRECTED_START_TIME
          - PRODUCT_START_TIME
          - UTC_START_TIME
          - START_DATE
          - OBSERVATION_TIME
          - IMAGE_MID_TIME
          - OBSERVATION_DATE
      end_datetime:
        type: time
        missing: *no_time
        from: [STOP_TIME, END_TIME, OBSERVATION_STOP_TIME, IMAGE_STOP_TIME, CORRECTED_STOP_TIME, PRODUCT_STOP_TIME, UTC_STOP_TIME, STOP_DATE]
      created:
        - {from: [PRODUCT_CREATION_TIME, PRODUCT_CREATION_DATE, FILE_CREATION_TIME], type: time, missing: *no_time}
        - {from: PUBLICATION_DATE, in: volume}
        - {from: DATA_SET_RELEASE_DATE, in: data_set}
        - {from: [PRODUCT_RELEASE_DATE, RELEASE_DATE, PUBLICATION_DATE]}
      updated: {from: created, in: item, type: time}
      processing:datetime: {from: PRODUCT_CREATION_TIME, type: time, missing: *no_time}
      pds3:spacecraft_clock_start_count: {from: SPACECRAFT_CLOCK_START_COUNT, type: id, missing: *no_time}
      pds3:spacecraft_clock_stop_count: {from: SPACECRAFT_CLOCK_STOP_COUNT, type: id, missing: *no_time}
      pds3:planet_day_number: {from: PLANET_DAY_NUMBER, type: integer, range: [0, 99998]}
      pds3:mars_year: {from: MARS_YEAR, in: derived, type: integer}

      # Words.
      title:
        - {from: [PRODUCT_NAME, TITLE], type: phrase, missing: &no_name [NONE, UNKNOWN, NOT APPLICABLE]}
        - {from: PRODUCT_ID, type: id}
        - {from: FILE_STEM, in: derived, type: id}
      description:
        - from: [DESCRIPTION, RATIONALE_DESC, PRODUCT_DESC, OBSERVATION_DESC]
          in: [label_top, row]
          type: prose
          missing: &no_words [NONE, UNKNOWN, NOT APPLICABLE, NO DESCRIPTION GIVEN, NO NOTE TO ADD]
        - from: NOTE
          in: [label_top, row]
          missing: *no_words
          table: {"*J2000*": null, "*POSITION_VECTOR*": null} # notes on geometry keywords, not on the product
        - {from: [DESCRIPTION, RATIONALE_DESC, NOTE], in: [data_object, default], missing: *no_words}
        - {from: [DATA_SET_TERSE_DESC, DATA_SET_NAME], in: [data_set, label]}

      # Who observed.
      mission:
        - {from: MISSION_NAME, in: [product, data_set, mission], type: name, missing: *no_name}
      platform:
        - {from: &host_name [INSTRUMENT_HOST_NAME, SPACECRAFT_NAME], in: [product, host], type: name, missing: *no_name}
      instruments:
        - {from: INSTRUMENT_ID, type: text, list: true, missing: *no_name}
        - from: [INSTRUMENT_ID, INSTRUMENT_NAME]
          in: [product, data_set, data_set_id]
          missing: *no_name
          table: {"SOLID?STATE?IMAGING*": SSI} # Galileo's labels have the name alone, and its indexes the id
      pds3:mission_name: {from: MISSION_NAME, in: [product, data_set, mission]}
      pds3:mission_phase_name: MISSION_PHASE_NAME
      pds3:instrument_host_id: {from: [INSTRUMENT_HOST_ID, SPACECRAFT_ID], in: [product, data_set, data_set_id]}
      pds3:instrument_host_name: {from: *host_name, in: [product, host]}
      pds3:instrument_id: {from: INSTRUMENT_ID, in: [product, data_set, data_set_id]}
      pds3:instrument_name: {from: INSTRUMENT_NAME, in: [product, instrument]}
      pds3:instrument_type: {from: INSTRUMENT_TYPE, in: [product, instrument]}
      pds3:instrument_mode_id: INSTRUMENT_MODE_ID
      pds3:detector_id: DETECTOR_ID
      pds3:producer_id: PRODUCER_ID
      pds3:producer_institution_name: {from: PRODUCER_INSTITUTION_NAME, type: phrase}

      # What was observed. The names in ssys:targets then go through the table of bodies.
      ssys:targets:
        - {from: TARGET_NAME, type: text, list: true, missing: *no_name}
        - &only_target {from: TARGET_NAME, in: data_set, single: true, missing: *no_name}
        - from: TARGET_CODE
          in: data_set_id
          table: {H: MERCURY, L: MOON, M: MARS, V: VENUS} # the other letters may also mean moons and rings
          table_only: true
      ssys:target_class: {from: TARGET_CLASS, in: derived, type: text}
      pds3:target_region: {from: TARGET_REGION, in: derived, type: text}
      pds3:target_desc: {from: TARGET_DESC, in: [label, row], type: phrase, missing: *no_name}
      pds3:target_name: [TARGET_NAME, *only_target]
      pds3:target_type: {from: TARGET_TYPE, in: [product, target]}

      # What it is.
      pds3:product_type: PRODUCT_TYPE
      pds3:object_type: {from: OBJECT_TYPE, in: derived}
      pds3:data_quality_id: DATA_QUALITY_ID
      pds3:lines:
        - {from: LINES, in: derived, type: integer, range: &size [1, 2147483646]}
        - {from: [LINES, IMAGE_LINES], in: row}
      pds3:line_samples:
        - {from: LINE_SAMPLES, in: derived, type: integer, range: *size}
        - {from: LINE_SAMPLES, in: row}
      pds3:processing_level_id: {from: PROCESSING_LEVEL_ID, in: derived, type: id}
      processing:level:
        from: pds3:processing_level_id
        in: item
        type: text
        table_only: true
        table:
          1: Telemetry
          2: Raw
          3: Calibrated
          4: Reformatted Data Record
          5: Derived Data Record
          6: Ancillary Data Record
          7: Ancillary Data Record
          8: Ancillary Data Record
          N: Ancillary Data Record

      # Measures. A value outside its range is a fill value.
      gsd:
        - {from: [HORIZONTAL_PIXEL_SCALE, SCALED_PIXEL_WIDTH, VERTICAL_PIXEL_SCALE], unit: m, range: &resolution [1e-6, 1e9], missing: &nines [999.9, 999.99, 9999.9, 9999.99, 99999.9, 99999.99]}
        - {from: MAXIMUM_RESOLUTION, unit: m, needs_unit: true, range: *resolution}
      pds3:map_scale:
        - {from: MAP_SCALE, in: derived, unit: m, range: *resolution}
        - {from: MAP_SCALE, unit: m, needs_unit: true, range: *resolution}
      pds3:orbit_number:
        - {from: [ORBIT_NUMBER, REVOLUTION_NUMBER], type: integer, range: [0, 9999998]}
        - from: START_ORBIT_NUMBER # but a map made of many orbits is of none
          when: (number("STOP_ORBIT_NUMBER") ?? 0) - number("START_ORBIT_NUMBER") <= 1
      pds3:incidence_angle: {from: INCIDENCE_ANGLE, unit: deg, range: [0, 180]}
      pds3:emission_angle: {from: [EMISSION_ANGLE, EMERGENCE_ANGLE], unit: deg, range: [0, 180]}
      pds3:phase_angle: {from: PHASE_ANGLE, unit: deg, range: [0, 180]}
      pds3:solar_longitude:
        - {from: SOLAR_LONGITUDE, unit: deg, range: [-360, 360], modulo: 360}
        - {from: SOLAR_LONGITUDE, in: derived}
      pds3:local_time: {from: [LOCAL_TIME, LOCAL_TRUE_SOLAR_TIME], type: hours, range: [0, 24]}
      pds3:minimum_incidence_angle: {from: MINIMUM_INCIDENCE_ANGLE, unit: deg, range: [0, 180]}
      pds3:maximum_incidence_angle: {from: MAXIMUM_INCIDENCE_ANGLE, unit: deg, range: [0, 180]}
      pds3:minimum_emission_angle: {from: MINIMUM_EMISSION_ANGLE, unit: deg, range: [0, 180]}
      pds3:maximum_emission_angle: {from: MAXIMUM_EMISSION_ANGLE, unit: deg, range: [0, 180]}
      pds3:minimum_phase_angle: {from: MINIMUM_PHASE_ANGLE, unit: deg, range: [0, 180]}
      pds3:maximum_phase_angle: {from: MAXIMUM_PHASE_ANGLE, unit: deg, range: [0, 180]}
      pds3:minimum_local_time: {from: MINIMUM_LOCAL_TIME, type: hours, range: [0, 24]}
      pds3:maximum_local_time: {from: MAXIMUM_LOCAL_TIME, type: hours, range: [0, 24]}
      # The bare units are the data dictionary's. The first gets a warning, unless missions.yaml has settled it.
      pds3:exposure_duration:
        - {from: EXPOSURE_DURATION, unit: s, source_unit: ms, range: &exposure [0, 1e8], missing: *nines}
        - {from: INTEGRATION_DURATION, unit: s, range: *exposure, missing: *nines}
      pds3:spacecraft_altitude: {from: SPACECRAFT_ALTITUDE, unit: km, range: [1e-6, 1e11], missing: *nines}
      pds3:filter_name: FILTER_NAME
      pds3:center_filter_wavelength: {from: CENTER_FILTER_WAVELENGTH, single: true, unit: um, range: &wavelength [1e-9, 1e9], missing: *nines}
      pds3:minimum_wavelength: {from: MINIMUM_WAVELENGTH, unit: um, range: *wavelength, missing: *nines}
      pds3:maximum_wavelength: {from: MAXIMUM_WAVELENGTH, unit: um, range: *wavelength, missing: *nines}
      pds3:right_ascension: {from: RIGHT_ASCENSION, unit: deg, range: [-360, 360], modulo: 360}
      pds3:declination: {from: DECLINATION, unit: deg, range: [-90, 90]}
      pds3:slant_distance: {from: SLANT_DISTANCE, unit: km, range: &distance [1e-6, 1e11], missing: *nines}
      pds3:target_center_distance: {from: TARGET_CENTER_DISTANCE, unit: km, range: *distance, missing: *nines}
      # Bare astronomical units, which some labels have, fall short of the range.
      pds3:solar_distance: {from: [SOLAR_DISTANCE, TARGET_HELIOCENTRIC_DISTANCE], unit: km, range: &from_sun [1e6, 1e11]}
      pds3:spacecraft_solar_distance: {from: SPACECRAFT_SOLAR_DISTANCE, unit: km, range: *from_sun}

      # Points on the target, east-positive and planetocentric whatever the source is.
      pds3:center_latitude: {from: CENTER_LATITUDE, in: derived, type: number}
      pds3:center_longitude: {from: CENTER_LONGITUDE, in: derived, type: number}
      pds3:sub_spacecraft_latitude: {from: SUB_SPACECRAFT_LATITUDE, in: derived, type: number}
      pds3:sub_spacecraft_longitude: {from: SUB_SPACECRAFT_LONGITUDE, in: derived, type: number}
      pds3:sub_solar_latitude: {from: SUB_SOLAR_LATITUDE, in: derived, type: number}
      pds3:sub_solar_longitude: {from: SUB_SOLAR_LONGITUDE, in: derived, type: number}

      # The same under the names of STAC's extensions, where their ranges allow.
      sat:absolute_orbit: {from: pds3:orbit_number, in: item, type: integer, range: [1, 9999998]}
      view:incidence_angle: {from: pds3:emission_angle, in: item, range: [0, 90]} # STAC's incidence is the sensor's
      view:sun_elevation: {from: SUN_ELEVATION, in: derived, range: [-90, 90]}
