# Every target sets up what it needs in .venv. Only python3 (3.11 or later) and make are assumed.

BOARD ?= pico
PORT ?=
SECTIONS ?=
PYTHON ?= python3

VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/stubs
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock

.PHONY: help demo test lint typecheck test-slow test-circuitpython soak image flash bench emulator lock

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-20s%s\n", $$1, $$2 }' Makefile

demo: $(VENV)/.tools ## Play the slot machine on simulated chips
	@$(BIN)/lumabus sim --board examples/slot_machine/board.toml --script examples/slot_machine/demo.txt

test: lint typecheck ## Lint, type check and run the tests
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PYTHONPATH=firmware $(BIN)/lint-imports --no-cache

typecheck: $(VENV)/.dev $(VENV)/.stubs
	$(BIN)/mypy
	$(BIN)/python tools/typecheck_device.py $(STUBS)

test-slow: $(VENV)/.dev ## Run the slowest tests on the emulated boards, CircuitPython's included
	$(BIN)/pytest -n 2 --dist loadfile -m 'slow or circuitpython'

test-circuitpython: $(VENV)/.dev ## Run only those on emulated CircuitPython
	$(BIN)/pytest -m circuitpython

soak: $(VENV)/.dev ## Run the firmware for a million steps on this computer's MicroPython
	$(BIN)/pytest -m soak

image: $(VENV)/.tools ## Build a board's files in build/ (BOARD=pico, or a board file)
	@$(BIN)/python -m lumabus.image "$(BOARD)" "build/$$(basename "$(BOARD)" .toml)"

flash: $(VENV)/.tools ## Install on a board (BOARD=pico, PORT=... if there are several)
	@$(BIN)/lumabus flash --board "$(BOARD)" $(if $(PORT),--port "$(PORT)")

bench: $(VENV)/.dev ## Measure speed and memory on the emulated boards (SECTIONS=... for some)
	@PYTHONPATH=tools $(BIN)/python -m bench $(SECTIONS)

emulator: $(VENV)/.dev ## Download the emulated boards' images and check their hashes
	@$(BIN)/python -m lumabus.emulator

lock: ## Update requirements.lock from pyproject.toml (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --group stubs \
		--no-annotate --custom-compile-command "make lock" pyproject.toml -o requirements.lock

# Each stamp is written last, so an install that failed is tried again.
$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Lumabus needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.tools: pyproject.toml requirements.lock | $(VENV)/.created
	$(INSTALL) -e .
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.lock | $(VENV)/.created
	$(INSTALL) -e '.[test]'
	@touch $@ $(VENV)/.tools

# Each port has its own `machine`, so each gets its own folder. On MYPYPATH, mypy looks for
# `busio` and not `busio-stubs`.
$(VENV)/.stubs: requirements.lock | $(VENV)/.created
	rm -rf $(STUBS)
	$(INSTALL) --target $(STUBS)/rp2 micropython-rp2-stubs
	$(INSTALL) --target $(STUBS)/esp32 micropython-esp32-stubs
	$(INSTALL) --target $(STUBS)/circuitpython circuitpython-stubs
	@cd $(STUBS)/circuitpython && for name in *-stubs; do mv $$name $${name%-stubs}; done
	@touch $@
