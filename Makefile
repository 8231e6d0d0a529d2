BIN := .venv/bin

.PHONY: demo test wheel-check validate bench examples lint setup test-setup

demo: setup
	$(BIN)/canopyfsi run mono-fixed

test: test-setup
	$(BIN)/python -m pytest -n 2 --dist loadgroup

# Builds the wheel, and uses it outside the checkout as an ordinary user.
wheel-check: setup
	$(BIN)/python scripts/check_wheel.py

# The longer studies behind docs/validation.md.
validate: setup
	$(BIN)/python -m pytest -m validation -n 2 --dist loadgroup -rP --show-capture=stdout

bench: setup
	$(BIN)/python benchmarks/coupled_run.py
	$(BIN)/python benchmarks/coupled_run.py supports
	$(BIN)/python benchmarks/coupled_run.py attached
	$(BIN)/python benchmarks/coupled_run.py attached --set roof.projection=1.13 --set wind.direction=90
	$(BIN)/python benchmarks/sweep.py

# The notebooks' stored results, and the README's picture.
examples: setup
	$(BIN)/python scripts/examples.py

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup:
	@bash scripts/setup.sh

test-setup:
	@bash scripts/setup.sh tests
