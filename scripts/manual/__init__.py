"""Everything in the manual that is generated. `make examples` runs this package."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
