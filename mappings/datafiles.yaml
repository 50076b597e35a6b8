# Data sets in which every data file has the name of its detached label, but for the
# extension. A row that names only the label then gives a data asset too, even where
# the label is not at hand. The first entry that matches the DATA_SET_ID counts.

- {match: ["CO-*-ISS*-2-EDR-*"], extension: IMG} # Cassini ISS
- {match: ["CO-*-VIMS-2-QUBE-*"], extension: QUB} # Cassini VIMS
- {match: ["GO-*-SSI-2-REDR-*"], extension: IMG} # Galileo SSI
- {match: ["JUNO-*-JUNOCAM-2-EDR-*", "JUNO-*-JUNOCAM-3-RDR-*"], extension: IMG}
- {match: ["MGS-M-MOLA-5-MEGDR-*"], extension: IMG}
- {match: ["MRO-M-CRISM-4-TYPESPEC-*"], extension: TAB}
