PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# Tests start many Python processes, and without bytecode each would compile the project again.
# A file's tests share worlds, so each file goes to one process.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
# Those of the slow tests that install, start and kill whole servers.
DRILLS := tests/drills/test_faults.py tests/drills/test_fresh_install.py tests/portal/operations/test_deployment.py tests/portal/operations/test_install.py

.PHONY: install run test test-full drills fuzz simulate lint bench messages screenshots

install:
	@sh scripts/install.sh "$(PYTHON)"

run: install
	@sh scripts/system-packages.sh run
	@exec $(BIN)/jiaoge demo

test: install
	@sh scripts/system-packages.sh test
	$(PYTEST) -m "not slow" $(ARGS)

# All that `make test` leaves out.
test-full: install
	@sh scripts/system-packages.sh test
	$(PYTEST) -m slow $(ARGS)

drills: install
	@sh scripts/system-packages.sh test
	$(PYTEST) $(DRILLS) $(ARGS)

# A long run of schemathesis. It prints its seed, and `make fuzz SEED=n` repeats one.
EXAMPLES ?= 50
SEED ?= $(shell date +%s)
fuzz: install
	@sh scripts/system-packages.sh test
	JIAOGE_FUZZ_EXAMPLES=$(EXAMPLES) JIAOGE_FUZZ_SEED=$(SEED) $(BIN)/pytest -rP -k schemathesis \
		tests/portal/web/test_routes.py tests/portal/web/test_zce_routes.py tests/portal/api/long_fuzz.py

# Months of random business for each seed: `make simulate SEEDS="1 2 3" MONTHS=6`.
SEEDS ?= $(SEED)
MONTHS ?= 3
simulate: install
	$(BIN)/jiaoge simulate $(SEEDS) --months $(MONTHS) $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/jiaoge makemigrations --check --dry-run

bench: install
	@sh scripts/system-packages.sh run
	$(PIP) --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ARGS)

screenshots: install
	@sh scripts/system-packages.sh test
	$(BIN)/python -m screenshots

# Brings the Chinese catalogue up to date with the code, and compiles it. Needs GNU gettext.
messages: install
	$(BIN)/jiaoge messages
