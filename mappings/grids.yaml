# How data sets count the offsets of a map. With s the pixel size, the outer
# corner of the first pixel lies at
#
#   x = sample_sign * (SAMPLE_PROJECTION_OFFSET + sample_shift) * s
#   y = line_sign * (LINE_PROJECTION_OFFSET + line_shift) * s
#
# What an entry leaves out comes from `default`.
default: {sample_sign: -1, line_sign: 1, sample_shift: 0.5, line_shift: 0.5, from: first_pixel}

# In a DATA_SET_ID pattern, * also matches /. A data set with several entries
# was published in several ways: the label's stated extents choose among them.
#
# Any other data set takes an entry, with a warning, if that fits the stated
# extents exactly and its own convention does not.
conventions:
  - name: offsets count from 0 at the centre of the first pixel
    grid: {}
  - name: offsets count from 1 at the centre of the first pixel
    data_sets: [MGS-M-MOLA-5-MEGDR-L3-*, MRO-M-CRISM-5-RDR-MPTARGETED-*]
    grid: {sample_shift: -0.5, line_shift: -0.5}
  - name: offsets count as in Magellan's MIDR mosaics
    data_sets: [MGN-V-RDRS-5-MIDR*, MGN-V-RDRS-5-C?-MIDR*]
    grid: {sample_shift: -0.5, line_shift: 1}
  # Magellan FMAP as on the discs, then as its erratum corrects it.
  - name: offsets have reversed signs, as on Magellan's FMAP discs
    data_sets: [MGN-V-RDRS-5-DIM*]
    grid: {sample_sign: 1, line_sign: -1, sample_shift: 1.5, line_shift: 1.5}
  - name: offsets count from 1 at the outer corner of the first pixel
    data_sets: [MGN-V-RDRS-5-DIM*, VO1/VO2-M-VIS-5-DIM-V1.0, CLEM1-L-U-5-DIM*, CLEM1-L-N-5-DIM*, CLEM1-L-H-5-DIM*]
    grid: {sample_shift: -1, line_shift: -1}
  - name: offsets count from 0 at the outer corner of the first pixel
    data_sets: [MRO-M-CRISM-5-RDR-MULTISPECTRAL-*, MGS-M-MOC-4-WAMOS-*, VO1/VO2-M-VIS-5-DIM-V1.0]
    grid: {sample_shift: 0, line_shift: 0}
  # Kaguya's own ids. Its later PDS releases (SLN-L-...) follow the default. A label
  # that does not say that its longitudes grow westward would fit these two as well.
  - name: the sample offset has a reversed sign, as in Kaguya's terrain camera maps
    data_sets: ["*TCO_MAP*", "*TC_MAP*"]
    never_guessed: true
    grid: {sample_sign: 1}
  - name: the sample offset has a reversed sign, as in Kaguya's multiband maps
    data_sets: [MI_MAP*, MI_L3*, MI-*_MAP*, DTM_MAP*, DTM_TCORTHO*]
    never_guessed: true
    grid: {sample_sign: 1, sample_shift: -0.5}
  # Other producers open a label with the same line as ISIS 2, so with that
  # keyword this is only tried after the data set's entries, or the default.
  - name: offsets have reversed signs, as ISIS 2 wrote them
    keyword: CCSD3ZF0000100000001NJPL3IF0PDS200000001
    grid: {sample_sign: 1, line_sign: -1, sample_shift: -0.5, line_shift: -0.5}
  # Gravity maps of radio science teams.
  - name: offsets count from the middle of the image
    grid: {from: middle, sample_shift: 0, line_shift: 0}
