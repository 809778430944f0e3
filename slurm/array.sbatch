#!/bin/bash
# A sweep as a job array, with no MPI, and one more job that merges the results:
#
#     sbatch --array=1-50 --time=02:00:00 slurm/array.sbatch FILE.toml out.h5
#
# Submit it from a shell in which twofluid works. If tasks run out of time, submit it again, with
# any number of tasks: only what is missing is computed.
#
#SBATCH --job-name=twofluid
#SBATCH --array=1-4
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
set -eu

if (($# != 2)); then
    echo "usage: sbatch [options] array.sbatch FILE.toml out.h5" >&2
    exit 2
fi
tasks=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
if ((tasks != SLURM_ARRAY_TASK_COUNT)); then
    echo "--array must be one range without gaps, such as 1-50" >&2
    exit 2
fi
task=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))

if ((task == 1)); then
    # The merge job must be allowed to run where the tasks do.
    constraint=$(squeue --noheader --jobs="${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" --format=%f) ||
        constraint=${SLURM_JOB_CONSTRAINTS:-}
    [[ $constraint != "(null)" ]] || constraint=
    # The names travel in the environment, so that no shell reads them as code.
    TWOFLUID_DEFINITION=$1 TWOFLUID_OUTPUT=$2 sbatch --export=ALL --job-name=twofluid-merge \
        --ntasks=1 --time=00:20:00 --dependency="afterany:$SLURM_ARRAY_JOB_ID" \
        --partition="$SLURM_JOB_PARTITION" ${SLURM_JOB_ACCOUNT:+--account="$SLURM_JOB_ACCOUNT"} \
        ${SLURM_JOB_QOS:+--qos="$SLURM_JOB_QOS"} ${constraint:+--constraint="$constraint"} \
        ${SLURM_JOB_RESERVATION:+--reservation="$SLURM_JOB_RESERVATION"} \
        --wrap='twofluid sweep --merge --output="$TWOFLUID_OUTPUT" -- "$TWOFLUID_DEFINITION"' ||
        echo "The merge job was not accepted; when all tasks have ended, run with --merge." >&2
fi
twofluid sweep --part="$task/$tasks" --output="$2" -- "$1"
