#!/usr/bin/env bash
# One case as a Slurm job, with an MPI rank for each task:
#
#     sbatch --ntasks=8 slurm/run.sbatch roof.toml --out results/roof
#
# Load OpenFOAM and put canopyfsi on the PATH first: the job inherits this shell's environment.
# If the time runs out, submit the same line again, and the run resumes.
#
#SBATCH --job-name=canopyfsi
#SBATCH --nodes=1
#SBATCH --time=02:00:00
set -euo pipefail

exec canopyfsi run "$@" --set "flow.ranks=${SLURM_NTASKS:-1}"
