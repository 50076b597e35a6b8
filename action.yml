name: pds3stac
description: Install a release of pds3stac, and check a STAC catalogue or a PDS3 volume with it
branding: {icon: check-circle, color: orange}

inputs:
  path:
    description: The catalogue, volume or URL. Without it, pds3stac is only installed.
    default: ""
  command:
    description: validate, check or convert
    default: validate
  baseline:
    description: A file of accepted findings, from --write-baseline
    default: ""
  report:
    description: A report to write, as JSON or by its ending .xml, .sarif or .html
    default: ""
  arguments:
    description: Further arguments, parted by white space. No quote or wildcard in them is read.
    default: ""
  version:
    description: The release to install, such as v0.1.0. By default, the tag by which this action is used.
    default: ""
  releases:
    description: The URL under which each release has a folder
    default: https://github.com/pds3stac/pds3stac/releases/download

# Inputs reach the shell only as variables, so no value can become a command.
runs:
  using: composite
  steps:
    - name: Install pds3stac
      shell: bash
      env:
        PDS3STAC_VERSION: ${{ inputs.version }}
        PDS3STAC_TAG: ${{ github.action_ref }}
        PDS3STAC_RELEASES: ${{ inputs.releases }}
      run: |
        version=${PDS3STAC_VERSION:-$PDS3STAC_TAG}
        if [[ ! $version =~ ^v[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]]; then
          echo "::error::Give the input version, such as v0.1.0, or use this action by a release's tag."
          exit 2
        fi
        case $RUNNER_OS in
          Linux) system=linux ending=tar.gz ;;
          macOS) system=darwin ending=tar.gz ;;
          *) system=windows ending=zip ;;
        esac
        case $RUNNER_ARCH in
          X64) processor=amd64 ;;
          ARM64) processor=arm64 ;;
          *) echo "::error::pds3stac has no release for $RUNNER_ARCH."; exit 2 ;;
        esac
        name=pds3stac_${version}_${system}_$processor
        cd "$RUNNER_TEMP"
        for file in "$name.$ending" SHA256SUMS; do
          curl --fail --silent --show-error --location --retry 3 --output "$file" "$PDS3STAC_RELEASES/$version/$file"
        done
        sum=(sha256sum)
        command -v sha256sum >/dev/null || sum=(shasum -a 256)
        grep -F " $name.$ending" SHA256SUMS | "${sum[@]}" -c -
        if [[ $ending == zip ]]; then unzip -q -o "$name.zip"; else tar xzf "$name.tar.gz"; fi
        echo "$RUNNER_TEMP/$name" >>"$GITHUB_PATH"
    - name: Run pds3stac
      if: inputs.path != ''
      shell: bash
      env:
        PDS3STAC_COMMAND: ${{ inputs.command }}
        PDS3STAC_PATH: ${{ inputs.path }}
        PDS3STAC_BASELINE: ${{ inputs.baseline }}
        PDS3STAC_REPORT: ${{ inputs.report }}
        PDS3STAC_ARGUMENTS: ${{ inputs.arguments }}
      run: |
        set -f
        # shellcheck disable=SC2086 # The further arguments are meant to be split.
        pds3stac "$PDS3STAC_COMMAND" ${PDS3STAC_BASELINE:+--baseline "$PDS3STAC_BASELINE"} \
          ${PDS3STAC_REPORT:+--report "$PDS3STAC_REPORT"} $PDS3STAC_ARGUMENTS -- "$PDS3STAC_PATH"
