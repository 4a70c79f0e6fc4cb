#!/usr/bin/env bash
# Spreads a regression, a mutation campaign or many explore seeds over a Slurm job array, waits,
# and gives one verdict. OUT must be on a file system that the nodes share.
#
#   slurm.sh regress|mutate|explore TASKS OUT [spwsim flags...]
#
# A regression runs with --strict. --fail-under is applied to the merged result.
# SPWSIM names the command.
# sbatch reads its usual variables, such as SBATCH_PARTITION.
set -euo pipefail

if [ $# -lt 3 ] || [[ ! $1 =~ ^(regress|mutate|explore)$ ]] || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 regress|mutate|explore TASKS OUT [spwsim flags...]" >&2
  exit 2
fi
command=$1 tasks=$2 out=$3 spwsim=${SPWSIM:-spwsim}
shift 3

# One task of the array. It runs this same script, so no argument passes through a shell again.
if [ -n "${SPWSIM_SLURM_TASK:-}" ]; then
  task=$SLURM_ARRAY_TASK_ID
  if [ "$command" = explore ]; then part=(--seed "$task"); else part=(--shard "$task/$tasks"); fi
  status=0
  "$spwsim" "$command" "$@" "${part[@]}" --out "$out/task-$task" || status=$?
  echo $status > "$out/task-$task.status"
  exit $status
fi

flags=() gate=()
[ "$command" != regress ] || flags=(--strict)
while [ $# -gt 0 ]; do
  case $1 in
    --fail-under) gate=("$1" "${2?--fail-under needs a percentage}") && shift ;;
    --fail-under=*) gate=("$1") ;;
    --strict) [ "$command" = regress ] || flags+=("$1") ;;
    *) flags+=("$1") ;;
  esac
  shift
done
[ "$command" != explore ] || flags+=("${gate[@]}")

# A task that never starts must not find an earlier run's results in its place.
mkdir -p "$out"
folders=()
for task in $(seq "$tasks"); do
  folders+=("$out/task-$task")
  rm -f "$out/task-$task"/{results,mutation}.json "$out/task-$task.status"
done
SPWSIM_SLURM_TASK=1 sbatch --wait --job-name "spwsim-$command" --array "1-$tasks" \
  --output "$out/task-%a.log" "$0" "$command" "$tasks" "$out" "${flags[@]}" >&2 || true

if [ "$command" != explore ]; then
  exec "$spwsim" merge "${folders[@]}" --out "$out/merged" "${gate[@]}"
fi
worst=0
for task in $(seq "$tasks"); do
  status=$(cat "$out/task-$task.status" 2>/dev/null || echo 2)
  echo "seed $task: exit $status; see $out/task-$task.log"
  [ "$status" -le "$worst" ] || worst=$((status > 2 ? 2 : status))
done
exit $worst
