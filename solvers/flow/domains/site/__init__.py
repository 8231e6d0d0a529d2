"""The domain of a roof among neighbours of any shape."""
