"""Many analyses on Dask. `api.sweep` plans them, and a coordinator sees them through."""
