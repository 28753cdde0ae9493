import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

# `make test` names the Rust program. An installed package is compared with its own command.
PROGRAM = [os.environ["CMGGM_PROGRAM"]] if "CMGGM_PROGRAM" in os.environ else [sys.executable, "-m", "cmggm"]


@pytest.fixture
def frame():
    """Two classes of five variables. Both have the edge c–d, and only the ill have a–b."""
    rows = np.random.default_rng(3).normal(size=(160, 5))
    rows[:, 3] += rows[:, 2]
    rows[::2, 1] += rows[::2, 0]
    # Eighths are exact in every type of float, and in text.
    return pd.DataFrame(np.round(8 * rows) / 8, columns=list("abcde")).assign(state=["ill", "well"] * 80)


@pytest.fixture
def command(frame, tmp_path):
    """Runs the command line in a folder that holds data.csv, and returns its summary."""
    frame.to_csv(tmp_path / "data.csv", index=False)

    def run(line):
        words = [*PROGRAM, *line.split(), "--json"]
        return json.loads(subprocess.run(words, cwd=tmp_path, check=True, stdout=subprocess.PIPE).stdout)

    return run
