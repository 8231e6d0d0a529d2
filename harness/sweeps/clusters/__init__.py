"""Where a sweep runs: on this machine, on Slurm, or on the user's own cluster."""
