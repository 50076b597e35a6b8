#!/usr/bin/env bash
# Converts an archive on a Slurm cluster: a job array of parts, then a job that
# merges them. Prints the ids of the two jobs. See docs/clusters.md.
set -euo pipefail

usage() {
  cat >&2 <<END
usage: $0 PARTS WORK DIR PATH... [flags of 'pds3stac convert']

  PARTS  the number of array tasks
  WORK   a folder that every node sees, for the parts, reports and logs
  DIR    the catalogue

\$PDS3STAC names the program. \$PART_OPTIONS and \$MERGE_OPTIONS hold options
for sbatch, such as "--time=12:00:00 --cpus-per-task=8".
END
  exit 2
}

fail() {
  echo "$0: $1" >&2
  exit 2
}

[[ $# -ge 4 && $1 =~ ^[1-9][0-9]*$ ]] || usage
parts=$1 work=$2 catalogue=$3
shift 3

prune=()
for argument; do
  case ${argument%%=*} in
  --prune) prune=(--prune) ;;
  -o | --output | --part | --report) fail "the scripts set ${argument%%=*} themselves" ;;
  --dry-run | --site) fail "$argument does not apply to a part; use it on the merged catalogue" ;;
  esac
done

program=$(command -v "${PDS3STAC:-pds3stac}") || fail "cannot find ${PDS3STAC:-pds3stac}; set PDS3STAC to its path"

# The highest index of an array must lie below MaxArraySize, which is 0 where arrays are off.
limit=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p') || true
if [[ -n $limit ]] && ((parts >= limit)); then
  fail "this cluster's MaxArraySize is $limit, so PARTS must be less than that"
fi

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
read -ra part_options <<<"${PART_OPTIONS:-}"
read -ra merge_options <<<"${MERGE_OPTIONS:-}"
mkdir -p "$work/logs"
logs=${work//%/%%}/logs # % starts a pattern in the name of a log

# Both jobs start in this folder, so relative paths hold. On a federation,
# sbatch prints "ID;CLUSTER".
array=$(sbatch --parsable --array="1-$parts" --output="$logs/part-%a.log" ${part_options[@]+"${part_options[@]}"} \
  "$here/part.sbatch" "$program" "$parts" "$work" "$@")
array=${array%%;*}
merge=$(sbatch --parsable --dependency="afterok:$array" --kill-on-invalid-dep=yes --output="$logs/merge.log" ${merge_options[@]+"${merge_options[@]}"} \
  "$here/merge.sbatch" "$program" "$parts" "$work" "$catalogue" ${prune[@]+"${prune[@]}"}) ||
  fail "the merge was not submitted; the parts run as job $array"
echo "parts: $array"
echo "merge: ${merge%%;*}"
