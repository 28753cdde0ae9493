.PHONY: run test test-rust test-python test-r test-build wheel deps package-deps

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
SHARED := $(if $(filter Darwin,$(shell uname)),dylib,so)
BLAS_LICENCES := $(wildcard /usr/share/doc/libopenblas0/copyright /usr/share/doc/libgfortran5/copyright \
	/usr/share/licenses/openblas/* /usr/share/licenses/libgcc/* \
	$(foreach brew,/opt/homebrew /usr/local,$(brew)/opt/openblas/LICENSE $(brew)/opt/gcc/COPYING))

# `make run ARGS='prices.csv --period year'` passes arguments to the workbench.
run: deps
	cargo run --release --locked --bin cmggm-tui -- $(ARGS)

test: test-rust
	$(MAKE) -j2 test-python test-r

# One build serves all three languages' tests.
test-build: package-deps
	cargo build --locked --workspace --profile test --lib --bins --tests

test-rust: test-build
	cargo test --locked --workspace

test-python test-r: export CMGGM_PROGRAM = $(TARGET)/debug/cmggm

test-python: test-build $(VENV)/installed
	rm -rf "$(TARGET)/python" && mkdir "$(TARGET)/python" && cp -R python/cmggm "$(TARGET)/python"
	ln -s "$(TARGET)/debug/libcmggm_python.$(SHARED)" "$(TARGET)/python/cmggm/_native.abi3.so"
	PYTHONPATH="$(TARGET)/python" "$(VENV)/bin/pytest" -q -c python/pyproject.toml python/tests "$(TARGET)/python/cmggm" $(ARGS)

test-r: test-build
	mkdir -p "$(TARGET)/r"
	CMGGM_R_LIBRARY="$(TARGET)/debug/libcmggm_r.a" R CMD INSTALL --clean --library="$(TARGET)/r" r
	cd r/tests && R_LIBS="$(TARGET)/r" Rscript testthat.R

# The wheel goes to target/wheels, with OpenBLAS, its Fortran runtime and their licences inside.
wheel: deps $(VENV)/pyvenv.cfg
	cat /dev/null $(BLAS_LICENCES) > python/licenses/libraries.txt
	"$(VENV)/bin/pip" install --quiet maturin 'patchelf; sys_platform == "linux"'
	PATH="$(VENV)/bin:$$PATH" maturin build --release --locked --auditwheel repair --manifest-path python/Cargo.toml

deps:
	@sh scripts/install-deps.sh

package-deps:
	@sh scripts/install-deps.sh packages

$(VENV)/pyvenv.cfg:
	python3 -m venv "$(VENV)"

$(VENV)/installed: python/tests/requirements.txt $(VENV)/pyvenv.cfg
	"$(VENV)/bin/pip" install --quiet --no-compile --requirement $<
	touch "$@"
