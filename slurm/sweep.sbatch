#!/bin/bash
# A sweep on MPI ranks, which queues itself again until it is done:
#
#     sbatch --ntasks=64 --time=02:00:00 slurm/sweep.sbatch FILE.toml out.h5
#
# Submit it from a shell in which twofluid and its MPI work. These may be set there:
#     TWOFLUID_LAUNCHER  how to start the ranks (default: mpiexec -n NTASKS), as "srun --mpi=pmi2"
#     TWOFLUID_MARGIN    seconds before the time limit at which to stop (default: 30)
#     TWOFLUID_ROUNDS    how often the job may run (default: 20)
#
#SBATCH --job-name=twofluid
#SBATCH --ntasks=2
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

if (($# != 2)); then
    echo "usage: sbatch [options] sweep.sbatch FILE.toml out.h5" >&2
    exit 2
fi
read -r -a launcher <<<"${TWOFLUID_LAUNCHER:-mpiexec -n $SLURM_NTASKS}"

# The job stops itself, as Slurm's warning signal may never reach the ranks. Stopping is safe at
# any moment: every finished case is already on disk.
allowed=0 # to timeout, 0 means no limit
left=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L)
if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
    part=("${BASH_REMATCH[@]}")
    seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
    allowed=$((seconds - ${TWOFLUID_MARGIN:-30}))
    ((allowed >= 5)) || allowed=5
fi

started=$SECONDS
timeout --foreground --kill-after=5 "$allowed" "${launcher[@]}" twofluid sweep --output="$2" -- "$1"
status=$?
if ((status == 0 || allowed == 0 || SECONDS - started < allowed)); then
    exit "$status"
fi
if ((${SLURM_RESTART_COUNT:-0} + 1 >= ${TWOFLUID_ROUNDS:-20})); then
    echo "The sweep is unfinished after ${TWOFLUID_ROUNDS:-20} rounds; submit it again to go on." >&2
    exit 1
fi
echo "The time limit is near: queueing job $SLURM_JOB_ID again."
scontrol requeue "$SLURM_JOB_ID" && sleep 60 # Slurm ends this round meanwhile
echo "The job could not be queued again; submit it again to go on." >&2
exit 1
