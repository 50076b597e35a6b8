# Extend .pds3stac to install a release of pds3stac, and check a STAC catalogue or a PDS3 volume with it.
# The job must set PDS3STAC_VERSION and PDS3STAC_PATH. See docs/ci.md.
.pds3stac:
  image: buildpack-deps:stable-curl
  variables:
    PDS3STAC_COMMAND: validate
    PDS3STAC_REPORT: pds3stac.xml
    PDS3STAC_RELEASES: https://github.com/pds3stac/pds3stac/releases/download
  before_script:
    - |
      case $(uname -m) in
        x86_64) processor=amd64 ;;
        aarch64) processor=arm64 ;;
        *) echo "pds3stac has no release for $(uname -m)" >&2; exit 2 ;;
      esac
      name=pds3stac_${PDS3STAC_VERSION:?set it to a release, such as v0.1.0}_linux_$processor
      folder=$(mktemp -d)
      for file in "$name.tar.gz" SHA256SUMS; do
        curl --fail --silent --show-error --location --retry 3 --output "$folder/$file" \
          "$PDS3STAC_RELEASES/$PDS3STAC_VERSION/$file" || exit 2
      done
      (cd "$folder" && grep -F " $name.tar.gz" SHA256SUMS | sha256sum -c - && tar xzf "$name.tar.gz") || exit 2
      export PATH="$folder/$name:$PATH"
  script:
    - |
      set -f
      # shellcheck disable=SC2086 # The further arguments are meant to be split.
      pds3stac "$PDS3STAC_COMMAND" ${PDS3STAC_BASELINE:+--baseline "$PDS3STAC_BASELINE"} \
        --report "$PDS3STAC_REPORT" ${PDS3STAC_ARGUMENTS:-} -- "${PDS3STAC_PATH:?set it to a catalogue or a volume}"
  artifacts:
    when: always
    paths: [$PDS3STAC_REPORT]
    reports:
      junit: $PDS3STAC_REPORT
