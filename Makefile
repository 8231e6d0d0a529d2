BIN := .venv/bin
KRATOS := .venv/kratos

.PHONY: demo quick test wheel-check lower-bounds validate validate-peaks bench examples example-peaks manual lint setup test-setup

demo: setup
	$(BIN)/canopyfsi run mono-fixed

quick: setup
	$(BIN)/python -m pytest -n 2 -m "not slow and not validation"

test: test-setup
	$(BIN)/python -m pytest -n 2 --dist loadgroup

# Builds the wheel, and uses it outside the checkout as an ordinary user.
wheel-check: setup
	$(BIN)/python scripts/check_wheel.py

# The tests, with the oldest version of each dependency that pyproject.toml allows.
lower-bounds: test-setup
	bash scripts/check_lower_bounds.sh

# The longer studies behind docs/explanation/validation.md.
validate: setup
	$(BIN)/python -m pytest -m validation -n 2 --dist loadgroup -rP --show-capture=stdout

# The studies of peak loads there, which take many hours. STUDIES=... runs only those.
FOLDER ?= results/validate-peaks
validate-peaks: setup
	$(BIN)/python -m scripts.validate_peaks $(STUDIES) --folder "$(FOLDER)" $(OPTIONS)

# The figures in docs/explanation/speed.md. Each line can be run on its own.
bench: setup $(KRATOS)/installed
	$(BIN)/python benchmarks/start.py
	$(BIN)/python benchmarks/release.py
	$(BIN)/python benchmarks/membrane.py $(KRATOS)/bin/python
	$(BIN)/python benchmarks/coupling.py
	$(BIN)/python benchmarks/sharing.py
	$(BIN)/python benchmarks/morphing.py
	$(BIN)/python benchmarks/coupled_run.py
	$(BIN)/python benchmarks/coupled_run.py supports
	$(BIN)/python benchmarks/coupled_run.py jobs
	$(BIN)/python benchmarks/coupled_run.py attached
	$(BIN)/python benchmarks/coupled_run.py attached --set roof.projection=1.13 --set wind.direction=90
	$(BIN)/python benchmarks/sweep.py
	$(BIN)/python benchmarks/histories.py
	$(BIN)/python benchmarks/peaks.py
	$(BIN)/python benchmarks/design.py
	$(BIN)/python benchmarks/growth.py

# Only a benchmark needs Kratos, so it has an environment of its own.
$(KRATOS)/installed: benchmarks/kratos.txt | setup
	$(BIN)/python -m venv --clear $(KRATOS)
	$(KRATOS)/bin/python -m pip install --quiet --requirement $<
	touch $@

# All that is generated in the manual, and the notebooks' stored results. PAGES=... runs only those.
examples: test-setup
	$(BIN)/python -m scripts.manual $(PAGES)

# The notebook's large-eddy simulation. DURATION=30s shortens it, and RUN=folder takes a finished one.
example-peaks: setup
	$(BIN)/python -m scripts.manual.examples --run "$(RUN)" --duration "$(DURATION)"

manual: setup
	$(BIN)/python -m zensical build --clean
	@echo "Open build/manual/index.html. To search it too, run: $(BIN)/python -m zensical serve"

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup:
	@bash scripts/setup.sh

test-setup:
	@bash scripts/setup.sh tests
