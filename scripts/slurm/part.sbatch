#!/usr/bin/env bash
#SBATCH --job-name=pds3stac-part
#SBATCH --ntasks=1
#
# One task of the array that submit.sh starts: PROGRAM PARTS WORK PATH... [flags]
set -euo pipefail
program=$1 parts=$2 work=$3
shift 3
part=$work/part-$SLURM_ARRAY_TASK_ID-of-$parts

rm -f "$part.json" "$part.faulty"
status=0
"$program" convert --part "$SLURM_ARRAY_TASK_ID/$parts" -o "$part" --report "$part.json" "$@" || status=$?

# Exit 1 with a report is a finished part that rejected some products. It must
# not hold back the merge, which tells of it in the end.
if [[ $status == 1 && -f $part.json ]]; then
  touch "$part.faulty"
  status=0
fi
exit "$status"
