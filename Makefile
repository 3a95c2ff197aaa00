# Options: make run PORT=8080, make test TESTS=tests/library, make install PYTHON=python3.12
PYTHON ?= python3
PORT ?= 8000
TESTS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile
# To keep the run short, some slow tests run on one database only. All others run on both.
POSTGRESQL_ONLY := tests/browser/test_main_job.py tests/site/test_access.py tests/site/test_api_schema.py \
	tests/site/test_deploy.py tests/site/test_pgbouncer.py \
	tests/calculations/test_staleness.py tests/exchange/test_refusals.py tests/library/test_governance.py \
	tests/site/test_oidc.py tests/site/test_users.py tests/site/forms/test_text_and_shares.py
# Mathematics, wording, layout, reading files, processes and the browser's side.
SQLITE_ONLY := tests/calculations/engine tests/calculations/figures tests/calculations/test_calc_command.py \
	tests/calculations/planning/test_planner.py tests/reports/test_sif_report.py tests/live \
	tests/site/test_packaging.py tests/site/test_serve.py tests/site/test_serve_command_line.py \
	tests/site/test_outside_tls.py tests/site/test_proxy.py tests/site/test_deploy_settings.py \
	tests/calculations/test_data_warnings.py tests/calculations/test_sif_page.py tests/library/test_flags.py \
	tests/exchange/test_files.py tests/operations/test_not_seen_to_work.py tests/site/forms/test_two_editors.py \
	tests/reports/test_printing.py tests/reports/test_verify.py \
	$(filter-out $(POSTGRESQL_ONLY),$(wildcard tests/browser/*.py))

# The tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test test-sqlite test-postgresql test-tools lint constraints
.NOTPARALLEL:

install: .venv/installed
	@scripts/system-packages run

run: install
	@exec $(BIN)/sildata serve --demo --port $(PORT)

test: test-sqlite test-postgresql

test-sqlite: test-tools
	env -u DATABASE_URL $(PYTEST) $(addprefix --ignore=,$(POSTGRESQL_ONLY)) $(TESTS)

test-postgresql: test-tools
	scripts/with-postgresql $(PYTEST) $(addprefix --ignore=,$(SQLITE_ONLY)) $(TESTS)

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
