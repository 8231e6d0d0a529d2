"""A table of measurements, as spreadsheets and loggers save it."""
