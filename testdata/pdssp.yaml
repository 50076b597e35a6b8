# A complete configuration for PDSSP. It applies to any data set:
#
#   pds3stac convert testdata/sample -o catalogue -c testdata/pdssp.yaml
#   pds3stac validate catalogue --profile pdssp
#
# The organisations, addresses and DOIs are examples: put yours in their place.
# docs/configuration.md explains every key, and docs/pdssp.md what PDSSP asks.
version: 1
profile: pdssp

catalog:
  # The root catalogue.
  title: Example Laboratory planetary catalogue
  description: |
    The PDS3 data sets that the Example Laboratory keeps, arranged by body,
    mission, platform and instrument.
  links:
    - rel: preview # the picture that PDSSP's viewer shows for the catalogue
      href: https://data.example.org/catalogue.png
      type: image/png

  # What only you know. PDSSP requires these three, and every collection inherits them.
  license: CC-BY-4.0 # an SPDX identifier, or other
  host: # who serves the files; always the last provider
    name: Example Data Centre
    url: https://data.example.org
  laboratory: # becomes the copyright link
    name: Example Laboratory
    url: https://lab.example.org
    id: example # as in urn:pdssp:example:body:mars

  # Optional. These come after the producer that the archive names, oldest work first.
  providers:
    - name: Example Laboratory
      description: Made this catalogue from the archive's labels.
      roles: [processor]
      url: https://lab.example.org

  # The only addresses and telephone numbers that are published are those given here.
  contacts:
    - organization: Example Data Centre
      email: helpdesk@example.org
      url: https://data.example.org/help

  # PDSSP's own sentence is added to this.
  acknowledgment: Please credit the instrument team when you use these data.

tree:
  layout: pdssp # body, mission, platform, instrument, collection; or flat
  group: id # within a collection: id, directory, date or orbit

# Every entry that matches a DATA_SET_ID applies, and later ones win.
datasets:
  - match: "*"
    links:
      - rel: describedby
        href: https://data.example.org/documentation/${data_set}
        type: text/html
        title: Why and how these data were made
    properties:
      # The built-in rules, then one more: a telescope that serves no mission stands for one.
      mission: [inherit: true, {from: platform, in: item}]
      # A keyword or an index column, converted to a unit. Products without it go without.
      example:exposure: {from: EXPOSURE_DURATION, unit: ms, source_unit: s, range: [0, 60000]}
      # An expression.
      example:daylight:
        when: property("pds3:incidence_angle") != nil
        expr: property("pds3:incidence_angle") < 90

  # One data set in detail. No archive has this id, so the entry changes nothing
  # until you put yours in its place.
  - match: "YOUR-M-CAMERA-5-MOSAIC-V1.0"
    title: Camera mosaics of Mars # the default is DATA_SET_NAME
    keywords: [Mars, mosaic, geomorphology]
    doi: 10.5555/12345678
    citation: "Camera team (2024): Camera mosaics of Mars, version 1.0."
    publications:
      - {doi: 10.5555/87654321, citation: "Camera team (2023): How the mosaics were made."}
    assets:
      guide: {href: "https://data.example.org/mosaics/guide.pdf", title: User guide, roles: [metadata]}
    extra: {example:funding: Example Space Agency}
    group: directory
    exclude: {paths: ["DATA/TEST/*"]}
    defaults: {MISSION_NAME: YOUR MISSION} # for products whose label and row lack it
    item_id: "${PRODUCT_ID}_v${PRODUCT_VERSION_ID}"
    properties:
      # A level that DATA_SET_ID cannot express, such as Partially calibrated, is given here.
      processing:level: {value: Reformatted Data Record}
      example:quality: {from: DATA_QUALITY_ID, table: {0: good, 1: degraded}}
    footprint: {longitude: west} # for labels that do not say
    # Map services, which PDSSP's viewer uses to zoom into a product.
    item_links:
      - {rel: wms, href: "https://maps.example.org/wms", layers: ["${id}"], type: image/png}
      - {rel: xyz, href: "https://maps.example.org/tiles/${id}/{z}/{x}/{y}.png", type: image/png}
    # Composite and derived items carry credits of their own: the collection's, unless given here.
    item_credits:
      license: CC-BY-SA-4.0
      citation: "Mosaic team (2024): Mosaics of Mars."
