#!/usr/bin/env bash
# A sweep's coordinator as a job of its own, so that you can log out:
#
#     sbatch --account=project-12 slurm/sweep.sbatch sweep.toml --slurm profile.toml
#     canopyfsi status results/sweep
#
# Put canopyfsi on the PATH first: the job inherits this shell's environment. The site must allow
# sbatch on its compute nodes. Shortly before its own time runs out, this job stops the sweep and
# puts itself back in the queue, to resume. To end the sweep, scancel this job.
#
#SBATCH --job-name=canopyfsi-coordinator
#SBATCH --ntasks=1
#SBATCH --mem=2G
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

out_of_time=
canopyfsi sweep "$@" &
coordinator=$!
trap 'out_of_time=yes; kill -TERM $coordinator' USR1
trap 'kill -TERM $coordinator' TERM

# A signal ends the wait, while the coordinator is still giving its jobs back.
until wait $coordinator; code=$?; ! kill -0 $coordinator 2>/dev/null; do :; done
if [ -n "$out_of_time" ] && [ $code -ne 0 ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit $code
