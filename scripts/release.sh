#!/usr/bin/env bash
# Builds the release archives and their SHA256SUMS. See docs/releases.md.
set -euo pipefail

if [[ ! ${1:-} =~ ^v[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]]; then
  echo "usage: $0 vMAJOR.MINOR.PATCH[-SUFFIX] [OS/ARCH...]" >&2
  exit 2
fi
version=$1
shift
[[ $# -gt 0 ]] || set -- {linux,darwin,windows}/{amd64,arm64}

tar=$(command -v gtar || command -v tar)
if [[ $("$tar" --version) != *GNU* ]] || ! command -v zip >/dev/null; then
  echo "$0: GNU tar and zip are needed" >&2
  exit 2
fi

root=$(cd "$(dirname "$0")/.." && pwd)
dist=${DIST:-$root/dist}/$version
mkdir -p "$dist"
dist=$(cd "$dist" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cd "$root"

# Nothing of the builder's environment may show in the archives.
export LC_ALL=C TZ=UTC CGO_ENABLED=0 GOFLAGS=-mod=readonly GOAMD64=v1 GOARM64=v8.0 GOWORK=off
unset GOEXPERIMENT GZIP TAR_OPTIONS ZIP ZIPOPT
epoch=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
stamp=$(date -d "@$epoch" +%Y%m%d%H%M.%S 2>/dev/null || date -r "$epoch" +%Y%m%d%H%M.%S)

# licences prints the terms of one component, from the top of its folder.
licences() {
  local title=$1 folder=$2 files file
  files=$(find "$folder/" -maxdepth 1 -type f ! -name '*.go' \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) | sort)
  if [[ -z $files ]]; then
    echo "$0: $title has no licence file" >&2
    return 1
  fi
  while read -r file; do
    printf '\n======== %s: %s\n\n' "$title" "${file##*/}"
    cat "$file"
  done <<<"$files"
}

# notices covers what is linked for $GOOS and $GOARCH.
notices() {
  local module release folder
  echo "pds3stac $version contains the following, under these terms."
  licences "Go $(go env GOVERSION)" "$(go env GOROOT)"
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/pds3stac | sort -u |
    while read -r module release folder; do
      licences "$module $release" "$folder"
    done
}

archives=()
for target; do
  export GOOS=${target%/*} GOARCH=${target#*/}
  name=pds3stac_${version}_${GOOS}_$GOARCH
  folder=$stage/$name
  mkdir -p "$folder/slurm"
  go build -trimpath -buildvcs=false -o "$folder/" \
    -ldflags "-s -w -X $(go list -m)/internal/base/version.stamped=$version" ./cmd/pds3stac
  notices >"$folder/THIRD_PARTY_NOTICES.txt"
  cp -R LICENSE README.md docs "$folder"
  cp scripts/slurm/* "$folder/slurm"
  chmod -R u=rwX,go=rX,a-s "$folder"
  find "$folder" -exec touch -t "$stamp" {} +

  if [[ $GOOS == windows ]]; then
    archive=$name.zip
    (cd "$stage" && find "$name" | sort | zip -q -X -9 "$archive" -@)
  else
    archive=$name.tar.gz
    "$tar" -C "$stage" --format=ustar --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -n -9 >"$stage/$archive"
  fi
  mv "$stage/$archive" "$dist"
  archives+=("$archive")
  echo "$dist/$archive"
done

cd "$dist"
if command -v sha256sum >/dev/null; then
  sha256sum "${archives[@]}"
else
  shasum -a 256 "${archives[@]}"
fi >SHA256SUMS
