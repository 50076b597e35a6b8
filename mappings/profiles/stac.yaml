# Plain STAC: nothing is required beyond the specification.
name: stac
stac_versions: [1.1.0, 1.0.0]
