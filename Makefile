.PHONY: run test deps

# `make run ARGS='prices.csv --period year'` passes arguments to the workbench.
run: deps
	cargo run --release --locked --bin cmggm-tui -- $(ARGS)

test: deps
	cargo test --locked

deps:
	@sh scripts/install-deps.sh
