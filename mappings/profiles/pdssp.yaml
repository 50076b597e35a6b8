# The data model of PDSSP, the French data centre for planetary surfaces.
# docs/pdssp.md takes each requirement to its field and source.
name: pdssp
stac_versions: [1.0.0]
tree: {layout: pdssp, derived_from: true}
asks: [license, host, laboratory]
required: [title, description, created, updated, platform, instruments, mission, ssys:targets, processing:level]
vocabularies:
  processing:level:
    - Telemetry
    - Raw
    - Partially calibrated
    - Calibrated
    - Reformatted Data Record
    - Derived Data Record
    - Ancillary Data Record
composite_levels: &composite [Reformatted Data Record, Derived Data Record]
acknowledgment: &sentence Based on the data obtained from the PDSSP facility
rules: [one-host-last]
collection_fields: [mission, platform, instruments]

datasets:
  - links: &sponsor
      - rel: sponsored
        href: https://pdssp.ias.universite-paris-saclay.fr
        type: text/html
        title: Sponsored by PDSSP
    item_links: *sponsor
    properties:
      created: # many indexes date nothing but the observation; pds3:created_source then says so
        - inherit: true
        - {from: datetime, in: item}
      description:
        - inherit: true
        - template: "Product ${id} of the PDS3 data set ${data_set}."

schemas:
  item:
    required: [collection]
    properties:
      links:
        allOf:
          - &sponsored
            errorMessage: needs a link with rel "sponsored" that leads to PDSSP
            contains:
              required: [rel, href]
              properties: {rel: {const: sponsored}, href: {pattern: '^https://pdssp\.ias\.universite-paris-saclay\.fr/?$'}}
          - &root
            errorMessage: needs a link with rel "root"
            contains: {properties: {rel: {const: root}}}
          - &parent
            errorMessage: needs a link with rel "parent"
            contains: {properties: {rel: {const: parent}}}
      properties:
        properties:
          title: &text {type: string, minLength: 1}
          description: *text
          mission: *text
          platform: *text
          instruments: &texts {type: array, minItems: 1, items: *text}
          ssys:targets: *texts
          providers: {type: array, minItems: 1}
        if: {required: [processing:level], properties: {processing:level: {enum: *composite}}}
        then: {required: [license, providers]}
  collection:
    required: [title, keywords, license, providers, summaries, mission, platform, instruments, acknowledgment, ssys:targets]
    properties:
      title: *text
      keywords: *texts
      mission: *text
      platform: *text
      instruments: *texts
      acknowledgment: {type: string, pattern: *sentence}
      summaries: {type: object, required: [processing:level]}
      links:
        allOf:
          - *sponsored
          - *root
          - *parent
          - errorMessage: needs a link with rel "copyright" that leads to the laboratory
            contains: {properties: {rel: {const: copyright}}}
  catalog:
    required: [title]
    properties:
      title: *text
      links: *root
