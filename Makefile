# Shortcuts over CMake. Unlike plain CMake, they first install the Debian packages that are missing.
CASE ?= configs/bracket.yaml
FUZZ_SECONDS ?= 600
WERROR ?= OFF

.PHONY: build run test sanitize lint fuzz bench catalogue gallery deb clean
.NOTPARALLEL:

build:
	@scripts/install-packages build hypre
	@TARGET=product scripts/build build

run: build
	@scripts/install-packages draw
	build/femrun "$(CASE)"

test:
	@scripts/install-packages build hypre mpi package test
	@scripts/build build -DFEMRUN_TESTS=ON -DFEMRUN_WERROR=$(WERROR)
	@scripts/install-symfem build >/dev/null
	ctest --test-dir build --output-on-failure --no-tests=error -j $$(nproc)

sanitize:
	@scripts/install-packages build hypre mpi test
	@scripts/build build/sanitize -DFEMRUN_TESTS=ON -DFEMRUN_SANITIZE=ON
	ctest --test-dir build/sanitize --output-on-failure --no-tests=error -j $$(nproc) -E '^(install|python)/'

lint:
	@scripts/install-packages build hypre mpi test lint
	scripts/lint

fuzz:
	@scripts/install-packages build hypre test fuzz
	scripts/fuzz $(FUZZ_SECONDS) $(HARNESSES)

bench: build
	@scripts/install-packages bench
	/usr/bin/python3 -B bench/run.py $(BENCHMARKS)

catalogue: build
	/usr/bin/python3 -B scripts/catalogue.py build/femrun

gallery: build
	@scripts/install-packages draw test
	PYTHONPATH=tests/output /usr/bin/python3 -B scripts/gallery.py build/femrun $(PICTURES)

deb: build
	@scripts/install-packages package
	cd build && cpack

clean:
	rm -rf build
