# Entry points. CMake does the building.
SHELL := bash
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
VENV := build/venv
CONFIGURE = cmake -S . -G Ninja --log-level=NOTICE $(CMAKE_FLAGS)
WITH_PYTHON := -DALLOTTER_PYTHON=ON -DPython_EXECUTABLE=$(CURDIR)/$(VENV)/bin/python
run_tests = @ctest --test-dir $(1) -j $(JOBS) --output-on-failure --no-tests=error | grep -v -e ' Start ' -e ' Passed '; \
  exit $${PIPESTATUS[0]}

.PHONY: build configure demo web test soak sanitize races lint format bench clean

build: configure
	@cmake --build build/release -j $(JOBS) --target allotter_cli

configure:
	@scripts/install-packages build
	@$(CONFIGURE) -B build/release -DCMAKE_BUILD_TYPE=Release >/dev/null

demo: build
	build/release/allotter match examples/workshop.csv --maximize

web:
	@scripts/install-packages web
	@scripts/build-page $(JOBS) $(CMAKE_FLAGS)

test: $(VENV)/ready
	@scripts/install-packages test
	@$(CONFIGURE) -B build/release -DCMAKE_BUILD_TYPE=Release $(WITH_PYTHON) >/dev/null
	@cmake --build build/release -j $(JOBS)
	$(call run_tests,build/release)
	$(VENV)/bin/python -m pytest -q -rs -n $(JOBS)

# Every property test, with asserts on, and on SOAK times as many cases as `make test` gives it.
SOAK ?= 1500
soak:
	@scripts/install-packages build
	@$(CONFIGURE) -B build/soak -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE=-O2 -DALLOTTER_MPI=OFF >/dev/null
	@cmake --build build/soak -j $(JOBS) --target allotter_tests
	@build/soak/tests/allotter_tests --gtest_list_tests --gtest_filter='*Soak*' | awk '/^[^ ]/ {suite = $$1} /^ / {print suite $$1}' | \
	  ALLOTTER_SOAK=$(SOAK) xargs -P $(JOBS) -I {} build/soak/tests/allotter_tests --gtest_brief=1 --gtest_filter={}

sanitize:
	@scripts/install-packages build
	@$(CONFIGURE) -B build/sanitize -DCMAKE_BUILD_TYPE=Debug -DALLOTTER_SANITIZE=ON -DALLOTTER_MPI=OFF >/dev/null
	@cmake --build build/sanitize -j $(JOBS) --target allotter_tests
	$(call run_tests,build/sanitize)

races:
	@scripts/install-packages build
	@$(CONFIGURE) -B build/races -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS='-O1 -g1 -fsanitize=thread' \
	  -DCMAKE_CXX_FLAGS_DEBUG= -DALLOTTER_MPI=OFF >/dev/null
	@cmake --build build/races -j $(JOBS) --target allotter_tests allotter_cli
	$(call run_tests,build/races)

lint: configure $(VENV)/ready
	@scripts/install-packages lint
	scripts/lint

format: $(VENV)/ready
	scripts/lint --fix

bench: build $(VENV)/ready
	@scripts/install-packages wheel
	@$(CONFIGURE) -B build/release -DCMAKE_BUILD_TYPE=Release $(WITH_PYTHON) >/dev/null
	@cmake --build build/release -j $(JOBS) --target _native
	$(VENV)/bin/python bench/match.py
ifdef ALLOTTER_DATA
	$(VENV)/bin/python bench/cover.py public
	$(VENV)/bin/python bench/patrol.py public
	$(VENV)/bin/python bench/schedule.py value
else
	@echo "Set ALLOTTER_DATA to run cover, patrol and schedule too; see docs/benchmarks.md"
endif

clean:
	rm -rf build

$(VENV)/ready: scripts/requirements.txt
	@scripts/install-packages build
	@echo "Installing Python tools into $(VENV)"
	@python3 -m venv $(VENV)
	@$(VENV)/bin/pip install -q --no-compile --disable-pip-version-check -r $<
	@touch $@
