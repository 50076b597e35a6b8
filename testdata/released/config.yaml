version: 1
profile: stac
stac_version: 1.1.0

catalog:
  id: probe
  title: Example Probe
  description: A mission that never flew.
  license: CC-BY-4.0
  host: {name: Example Data Centre, url: "https://data.example.org"}
  laboratory: {name: Example Laboratory, url: "https://lab.example.org", id: example}
  providers:
    - {name: Example Laboratory, roles: [processor], url: "https://lab.example.org"}
  contacts:
    - {organization: Example Data Centre, email: helpdesk@example.org}
  acknowledgment: Please credit the camera team.
  links:
    - {rel: about, href: "https://data.example.org/about", type: text/html, title: About}

tree: {layout: flat, group: id, derived_from: true}

browse:
  folders: [QUICKLOOK]
  suffixes: [_SMALL]

bodies:
  - {name: Mars, aliases: [MARS SURFACE]}

opendata: {COLL_SIRET: "01234567800012", PRODUCTEUR_SIRET: "98765432100019", THEME: Planets, FREQ_MAJ: Annuelle}

datasets:
  - match: "PRB-*"
    id: camera
    title: Camera frames
    keywords: [frames, tiles]
    doi: 10.5555/12345678
    citation: "Camera team (2011): Camera frames."
    publications:
      - {doi: 10.5555/87654321, citation: "Camera team (2010): The camera."}
    assets:
      guide: {href: "https://data.example.org/guide.pdf", title: Guide, roles: [metadata]}
    extra: {example:funding: Example Space Agency}
    exclude: {paths: ["DATA/TEST*"]}
    include: {when: TARGET_NAME == "MARS"}
    defaults: {MISSION_PHASE_NAME: CRUISE}
    item_id: "${PRODUCT_ID}"
    footprint: {longitude: east}
    item_links:
      - {rel: xyz, href: "https://maps.example.org/${id}/{z}/{x}/{y}.png", type: image/png}
    properties:
      product:type: {value: picture}
      example:quality: {from: DATA_QUALITY_ID, table: {0: good, "*": poor}}
      example:distance: {from: SLANT_DISTANCE, unit: km, range: [0, 1000]}
      example:pixels: {expr: LINES * LINE_SAMPLES}
      example:origin: {template: "${volume}/${stem}", when: ORBIT_NUMBER > 103}
      gsd: [inherit: true, {from: PIXEL_SIZE, unit: m}]
