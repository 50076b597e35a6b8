# What particular missions and data sets need, laid over properties.yaml.
datasets:
  # Names for products whose label, row and catalog files give only a host's id.
  - properties:
      mission:
        - inherit: true
        - from: INSTRUMENT_HOST_ID
          in: [data_set_id, product]
          table_only: true
          table:
            A15: APOLLO 15
            A17: APOLLO 17
            CH1: CHANDRAYAAN-1
            CLEM1: DEEP SPACE PROGRAM SCIENCE EXPERIMENT
            CO: CASSINI-HUYGENS
            DAWN: DAWN MISSION TO VESTA AND CERES
            DII: DEEP IMPACT
            GO: GALILEO
            GP: GALILEO
            GRAIL: GRAVITY RECOVERY AND INTERIOR LABORATORY
            HAY: HAYABUSA
            HP: CASSINI-HUYGENS
            HST: HUBBLE SPACE TELESCOPE
            IRAS: INFRARED ASTRONOMICAL SATELLITE
            JNO: JUNO
            JUNO: JUNO
            LP: LUNAR PROSPECTOR
            LRO: LUNAR RECONNAISSANCE ORBITER
            MER1: MARS EXPLORATION ROVER
            MER2: MARS EXPLORATION ROVER
            MESS: MESSENGER
            MEX: MARS EXPRESS
            MGN: MAGELLAN
            MGS: MARS GLOBAL SURVEYOR
            MPFL: MARS PATHFINDER
            MPFR: MARS PATHFINDER
            MRO: MARS RECONNAISSANCE ORBITER
            MSL: MARS SCIENCE LABORATORY
            MSX: MIDCOURSE SPACE EXPERIMENT
            NEAR: NEAR EARTH ASTEROID RENDEZVOUS
            NH: NEW HORIZONS
            ODY: 2001 MARS ODYSSEY
            PHX: PHOENIX
            PVO: PIONEER VENUS
            RL: INTERNATIONAL ROSETTA MISSION
            RO: INTERNATIONAL ROSETTA MISSION
            SLN: SELENE
            ULY: ULYSSES
            VEGA1: VEGA 1
            VEGA2: VEGA 2
            VEX: VENUS EXPRESS
            VG1: VOYAGER
            VG2: VOYAGER
            VL1: VIKING
            VL2: VIKING
            VO1: VIKING
            VO2: VIKING
        - {from: SPACECRAFT_NAME, table_only: true, table: {"VOYAGER?1": VOYAGER, "VOYAGER?2": VOYAGER, "VIKING*": VIKING}}
      platform:
        - inherit: true
        - from: [INSTRUMENT_HOST_ID, SPACECRAFT_ID]
          in: [product, data_set_id]
          table_only: true
          table:
            CH1: CHANDRAYAAN-1 ORBITER
            CLEM1: CLEMENTINE 1
            CO: CASSINI ORBITER
            DAWN: DAWN
            DIF: DEEP IMPACT FLYBY SPACECRAFT
            DII: DEEP IMPACT IMPACTOR SPACECRAFT
            GO: GALILEO ORBITER
            GP: GALILEO PROBE
            HAY: HAYABUSA
            HP: HUYGENS PROBE
            HST: HUBBLE SPACE TELESCOPE
            IRAS: INFRARED ASTRONOMICAL SATELLITE
            JNO: JUNO
            JUNO: JUNO
            LP: LUNAR PROSPECTOR
            LRO: LUNAR RECONNAISSANCE ORBITER
            MER1: MARS EXPLORATION ROVER 1
            MER2: MARS EXPLORATION ROVER 2
            MESS: MESSENGER
            MEX: MARS EXPRESS
            MGN: MAGELLAN
            MGS: MARS GLOBAL SURVEYOR
            MPFL: MARS PATHFINDER LANDER
            MPFR: MICROROVER FLIGHT EXPERIMENT
            MRO: MARS RECONNAISSANCE ORBITER
            MSL: MARS SCIENCE LABORATORY
            MSX: MIDCOURSE SPACE EXPERIMENT
            NEAR: NEAR EARTH ASTEROID RENDEZVOUS
            NH: NEW HORIZONS
            ODY: 2001 MARS ODYSSEY
            PHX: PHOENIX
            PVO: PIONEER VENUS ORBITER
            RL: ROSETTA-LANDER
            RO: ROSETTA-ORBITER
            SLN: SELENE MAIN ORBITER
            ULY: ULYSSES
            VEGA1: VEGA 1
            VEGA2: VEGA 2
            VEX: VENUS EXPRESS
            VG1: VOYAGER 1
            VG2: VOYAGER 2
            VL1: VIKING LANDER 1
            VL2: VIKING LANDER 2
            VO1: VIKING ORBITER 1
            VO2: VIKING ORBITER 2
        - {from: [INSTRUMENT_HOST_ID, SPACECRAFT_ID], in: [product, data_set]}

  # Cameras whose exposures are milliseconds where no unit is stated. The evidence:
  # - Cassini ISS: the index's unit, and 38000 for 38 s from start to stop.
  # - Cassini VIMS: in seconds, its 160 a pixel would be longer than the 304 s of a whole cube.
  #   The infrared channel's exposure is taken.
  # - Galileo SSI: the index's description, of the same values as the labels have.
  # - MER, MSL, Clementine, MDIS and MSI: other labels of the instrument or mission state it. MER's descent
  #   camera index has 5.12, one count of the cameras' 5.12 ms.
  # - THEMIS VIS: 4.8, with frames 0.9 s apart.
  # - Pathfinder: the data dictionary. In seconds, a daylight picture would take 7 minutes.
  - match:
      - "CO-*-ISS*"
      - "CO-*-VIMS-*"
      - "CLEM1-*"
      - "GO-*-SSI-*"
      - "MER?-M-*"
      - "MESS-*-MDIS-*"
      - "MPFL-M-IMP-*"
      - "MPFR-M-RVRCAM-*"
      - "MSL-M-*"
      - "NEAR-*-MSI-*"
      - "ODY-M-THM-*"
    properties:
      pds3:exposure_duration: {from: EXPOSURE_DURATION, unit: s, source_unit: ms, range: &exposure [0, 1e8]}

  # Those whose bare exposures are seconds, as other labels of theirs and Voyager's index state.
  - match: ["VG*-ISS-*", "VO*-M-VIS-*"]
    properties:
      pds3:exposure_duration: {from: EXPOSURE_DURATION, unit: s, range: *exposure, missing: [999.9, 999.99, 9999.9, 9999.99, 99999.9, 99999.99]}

  - match: ["DIF-*", "DII-*"]
    properties:
      pds3:exposure_duration: [inherit: true, {from: "EPOXI:INTEGRATION_DURATION", unit: s, source_unit: ms, range: *exposure}]

  - match: ["CO-*-ISS*", "CO-*-VIMS-*"]
    properties:
      gsd: [inherit: true, {from: PIXEL_SCALE, in: row, unit: m, source_unit: km, range: &resolution [1e-6, 1e9]}]

  - match: "MGS-M-MOC-*"
    properties:
      pds3:center_filter_wavelength: {from: CENTER_FILTER_WAVELENGTH, unit: um, source_unit: nm, range: [0.1, 10]}

  - match: "LRO-L-LROC-*"
    properties:
      gsd: [{from: RESOLUTION, in: row, unit: m, range: *resolution}, inherit: true]
      pds3:exposure_duration: [inherit: true, {from: WAC_EXPOSURE_DURATION, unit: s, range: *exposure}]
      pds3:filter_name: [inherit: true, WAC_FILTER_NAME]

  # HiRISE's index gives metres, and names no data set.
  - properties:
      pds3:map_scale: [inherit: true, {from: MAP_SCALE, in: row, when: INSTRUMENT_ID == "HIRISE", unit: m, range: *resolution}]
      pds3:processing_level_id:
        - inherit: true
        - {from: FILE_NAME_SPECIFICATION, in: row, when: INSTRUMENT_ID == "HIRISE", table_only: true, table: {"EDR/*": 2, "RDR/*": 3}}

  - match: "MPFL-*"
    properties:
      pds3:local_time: [inherit: true, {from: MPF_LOCAL_TIME, type: hours, range: [0, 24]}]

  # Kaguya's maps may name no target, and JAXA's own ids have no field for one.
  - match: ["*TCO_MAP*", "*TC_MAP*", "TC_*_MAP*", "*TCORTHO*", "DTM_MAP*", "MI_MAP*", "MI_L3*", "MI-*_MAP*", "MI-*_Level2*", "TC*_Level2*", "SP_Level2*", "SELENE_Moon*"]
    properties:
      ssys:targets: [inherit: true, value: MOON]

  # JAXA's own ids for Kaguya name no level. These are the levels of the same products in the PDS.
  - match: ["MI_MAP", "TC_MAP", "TCO_MAP", "TCORTHO_MAP", "DTM_MAP"]
    properties:
      pds3:processing_level_id: [inherit: true, value: "5"]
  - match: ["MI-*_Level2B*", "TC*_Level2B*"]
    properties:
      pds3:processing_level_id: [inherit: true, value: "3"]
  - match: ["SELENE_Moon_SP_Level2C", "SP_Level2C"]
    properties:
      pds3:processing_level_id: [inherit: true, value: "4"]
