# Plain STAC: nothing is required beyond the specification.
name: stac
stac_version: 1.1.0
