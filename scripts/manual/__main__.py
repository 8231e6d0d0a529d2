"""Renew all that is generated in the manual: python -m scripts.manual [PAGE...].

With pages named, only their commands are run, and the stored examples are left as they are.
"""

import sys
import tempfile
from pathlib import Path

from scripts.manual import examples
from scripts.manual.generated import all_pages, generated_files
from scripts.manual.walkthrough import has_steps, walk_through


def main(named: list[Path]) -> None:
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
    for page in filter(has_steps, named or all_pages()):
        print(f"Following {page.name}", flush=True)
        walk = walk_through(page)
        page.write_text(walk.text, encoding="utf-8")
        for path, picture in walk.pictures.items():
            path.write_bytes(picture)
    if not named:
        for make in (examples.store_notebook_results, examples.draw_readme_picture):
            with tempfile.TemporaryDirectory() as scratch:
                make(Path(scratch))


if __name__ == "__main__":  # Dask's workers import this module again
    main([Path(name).resolve() for name in sys.argv[1:]])
