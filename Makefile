# Options: make run PORT=8080, make test TESTS=tests/library, make install PYTHON=python3.12
PYTHON ?= python3
PORT ?= 8000
TESTS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
PYTEST := $(BIN)/pytest -q --maxprocesses 4 --dist loadfile
# Tests whose outcome depends on the database run on both. The others run on SQLite, but for those
# that visit every route or need a server. TESTS runs what it names on both.
BOTH := tests/core tests/releases tests/faults \
	tests/calculations/test_backlog.py tests/calculations/test_services.py tests/calculations/operated/test_jobs.py \
	tests/exchange/test_round_trip.py tests/exchange/test_uploads.py tests/library/test_upgrade.py \
	tests/operations/test_tallies.py tests/operations/test_time_zones.py tests/reports/test_history.py \
	tests/site/test_backup_miniature.py tests/site/test_dashboard.py tests/site/test_integrity.py \
	tests/site/test_backup.py tests/site/test_query_counts.py tests/site/test_serve_first_use.py
POSTGRESQL_ONLY := tests/browser/test_main_job.py tests/site/forms/test_text_and_shares.py \
	tests/site/test_access.py tests/site/test_api_schema.py tests/site/test_deploy.py \
	tests/site/test_pgbouncer.py

# The tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test test-sqlite test-postgresql test-tools lint constraints

# The two databases are tested side by side, since many tests wait for a server or a browser.
ifeq ($(filter-out lint,$(MAKECMDGOALS)),test)
MAKEFLAGS += --jobs=2
POSTGRESQL_WORKERS := 0
else
.NOTPARALLEL:
POSTGRESQL_WORKERS := auto
endif

install: .venv/installed
	@scripts/system-packages run

run: install
	@exec $(BIN)/sildata serve --demo --port $(PORT)

test: test-sqlite test-postgresql

test-sqlite: test-tools
	env -u DATABASE_URL $(PYTEST) -n auto $(or $(TESTS),$(addprefix --ignore=,$(POSTGRESQL_ONLY)))

test-postgresql: test-tools
	scripts/with-postgresql $(PYTEST) -n $(POSTGRESQL_WORKERS) $(or $(TESTS),$(POSTGRESQL_ONLY) $(BOTH))

test-tools: .venv/installed-dev
	@scripts/system-packages test

# The checks that load Django get a home folder of their own, away from your site.
lint: .venv/installed-dev
	@scripts/system-packages run
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	export SILDATA_HOME=.venv/lint-home DATABASE_URL= && $(BIN)/mypy && \
		$(BIN)/sildata makemigrations --check --dry-run

# Pins the newest versions that pyproject.toml allows.
constraints: | $(BIN)/pip
	$(PIP) install --quiet --dry-run --ignore-installed --report .venv/resolved.json --editable '.[dev]'
	$(BIN)/python scripts/constraints.py .venv/resolved.json constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "sildata needs Python 3.11 or later. Name one with PYTHON=python3.11." >&2; exit 1; }
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || scripts/system-packages venv
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing sildata into .venv; this takes a minute or two."
	@$(PIP) install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing sildata and its test tools into .venv; this takes a minute or two."
	@$(PIP) install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@ .venv/installed
