# Each target sets up what it needs in .venv. Pass options like this: make search ARGS="--time 10"
PYTHON ?= python3
BIN := .venv/bin
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)
APT_INSTALL = $(AS_ROOT) apt-get update -qq && \
	$(AS_ROOT) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends

.PHONY: search test test-cluster test-rendering test-install test-newest test-lowest lint verify proof records sweep benchmark

search: .venv/has-base
	@$(BIN)/python -m adversary search $(ARGS)

test: .venv/has-test
	$(BIN)/pytest $(ARGS)

test-cluster: .venv/has-dev
	@command -v initdb >/dev/null || ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || \
		{ $(APT_INSTALL) postgresql; }
	$(BIN)/pytest -n 0 -m cluster $(ARGS)

test-rendering: .venv/has-dev
	@{ command -v chromium && command -v pdftotext && kpsewhich standalone.cls && kpsewhich tikz.sty; } \
		>/dev/null 2>&1 || \
		{ $(APT_INSTALL) chromium poppler-utils texlive-latex-base texlive-latex-extra texlive-pictures; }
	$(BIN)/pytest -n 0 -m rendering $(ARGS)

test-install: .venv/has-dev
	$(BIN)/pytest -m install $(ARGS)

test-newest: build/newest/ready
	PYTHONPATH=$(CURDIR) build/newest/bin/python -m pytest tests/adversary/plugins tests/solvers/jit $(ARGS)

test-lowest: build/lowest/ready
	.ci/tour build/lowest/bin/python

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

verify: .venv/has-base
	$(BIN)/python -m adversary verify studies/records/*.json studies/sweep.json

proof: .venv/has-base
	@command -v coqc >/dev/null || { $(APT_INSTALL) coq; }
	$(BIN)/python -m studies.proof.check

records: .venv/has-base
	$(BIN)/python -m studies.find_records $(ARGS)

sweep: .venv/has-base
	$(BIN)/python -m adversary sweep --steps 16 --beta '15-10*sqrt(2)' '(3+sqrt(2))/5' '(19*sqrt(2)-12)/17' \
		--time 10 --seed 1 --storage studies/sweep.db \
		--output studies/sweep.csv --output studies/sweep.svg --output studies/sweep.json

# NAME is a script in studies/benchmarks.
NAME ?= speed
benchmark: .venv/has-benchmark
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m studies.benchmarks.$(NAME) $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("adversary needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

build/%/ready: pyproject.toml .ci/versions.py | .venv/has-base
	$(BIN)/python .ci/versions.py $* $(@D)
	@touch $@

.PRECIOUS: .venv/has-%
.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.$(if $(filter base,$*),,[$*])'
	@touch $@
