#!/usr/bin/env bash
#SBATCH --job-name=pds3stac-merge
#SBATCH --ntasks=1
#
# The job that submit.sh starts after the array: PROGRAM PARTS WORK DIR [flags]
set -euo pipefail
program=$1 parts=$2 work=$3 catalogue=$4
shift 4

folders=()
for ((k = 1; k <= parts; k++)); do
  folders+=("$work/part-$k-of-$parts")
done
"$program" merge -o "$catalogue" --report "$work/merge.json" "$@" -- "${folders[@]}"

# End as a single conversion would have.
status=0
for folder in "${folders[@]}"; do
  if [[ -e $folder.faulty ]]; then
    echo "the catalogue is written, but $folder.json lists faults" >&2
    status=1
  fi
done
exit "$status"
