"""Pictures of results. Users reach them as `result.plot` and `sweep.plot`."""
