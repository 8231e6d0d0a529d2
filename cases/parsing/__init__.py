"""From text to values: encodings, TOML, numerals, units, CSV and paths."""
