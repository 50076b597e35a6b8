# How data sets count the offsets of a map. With s the pixel size, the outer
# corner of the first pixel lies at
#
#   x = sample_sign * (SAMPLE_PROJECTION_OFFSET + sample_shift) * s
#   y = line_sign * (LINE_PROJECTION_OFFSET + line_shift) * s
#
# What an entry leaves out comes from `default`.
default: {sample_sign: -1, line_sign: 1, sample_shift: 0.5, line_shift: 0.5}

# In a DATA_SET_ID pattern, * also matches /. A data set with several entries
# was published in several ways: the label's stated extents choose among them.
conventions:
  - data_sets: [MGN-V-RDRS-5-MIDR*, MGN-V-RDRS-5-C?-MIDR*]
    grid: {sample_shift: -0.5, line_shift: 1}
  # Magellan FMAP as on the discs, then as its erratum corrects it.
  - data_sets: [MGN-V-RDRS-5-DIM*]
    grid: {sample_sign: 1, line_sign: -1, sample_shift: 1.5, line_shift: 1.5}
  - data_sets: [MGN-V-RDRS-5-DIM*, VO1/VO2-M-VIS-5-DIM-V1.0, CLEM1-L-U-5-DIM*, CLEM1-L-N-5-DIM*, CLEM1-L-H-5-DIM*]
    grid: {sample_shift: -1, line_shift: -1}
  # Kaguya's own ids. Its later PDS releases (SLN-L-...) follow the default.
  - data_sets: ["*TCO_MAP*", "*TC_MAP*"]
    grid: {sample_sign: 1}
  - data_sets: [MI_MAP*, MI_L3*, MI-*_MAP*, DTM_MAP*, DTM_TCORTHO*]
    grid: {sample_sign: 1, sample_shift: -0.5}
  - data_sets: [MGS-M-MOLA-5-MEGDR-L3-*]
    grid: {sample_shift: -0.5, line_shift: -0.5}
  - data_sets: [MRO-M-CRISM-5-RDR-MULTISPECTRAL-*, MGS-M-MOC-4-WAMOS-*]
    grid: {sample_shift: 0, line_shift: 0}
  # ISIS 2 reversed both signs. Other producers open a label with the same line,
  # so this is only tried after the entries above, or the default.
  - keyword: CCSD3ZF0000100000001NJPL3IF0PDS200000001
    grid: {sample_sign: 1, line_sign: -1, sample_shift: -0.5, line_shift: -0.5}
