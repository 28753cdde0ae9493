"""`python -m cmggm` is the `cmggm` command."""

from cmggm._programs import command

if __name__ == "__main__":
    raise SystemExit(command())
