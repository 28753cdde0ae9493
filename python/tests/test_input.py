"""Every form of the same data gives the same result, and bad input is Python's own error."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cmggm


def precision(data, group=None, **options):
    return cmggm.fit(data, group, **{"mu1": 0.1, "mu2": 0.05} | options).precision


def values(frame):
    return frame.drop(columns="state").to_numpy()


FORMS = {
    "row-major": lambda frame: (np.ascontiguousarray(values(frame)), frame.state),
    "column-major": lambda frame: (np.asfortranarray(values(frame)), list(frame.state)),
    "strided": lambda frame: (np.repeat(values(frame)[::-1], 2, axis=1)[::-1, ::2], frame.state.to_numpy()),
    "float32": lambda frame: (values(frame).astype(np.float32), frame.state == "well"),
    "big-endian": lambda frame: (values(frame).astype(">f8"), pd.Categorical(frame.state)),
    "lists": lambda frame: (values(frame).tolist(), [1.0, 2.0] * 80),
    "list of arrays": lambda frame: ([values(frame)[::2], values(frame)[1::2]], None),
    "stack": lambda frame: (np.stack([values(frame)[::2], values(frame)[1::2]]), None),
    "dict": lambda frame: ({name: part.drop(columns="state") for name, part in frame.groupby("state")}, None),
    "categorical": lambda frame: (
        frame.astype({"state": pd.CategoricalDtype(["ill", "x", "well"])}),
        "state",
    ),
    "nullable": lambda frame: (frame.convert_dtypes(), "state"),
    "objects": lambda frame: (frame.astype(object), "state"),
    "named rows": lambda frame: (frame.rename(index="patient {}".format), "state"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_result_of_the_clean_table(frame, form):
    assert_array_equal(precision(*FORMS[form](frame)), precision(frame, "state"))


def test_integers_are_numbers(frame):
    counts = 8 * values(frame)
    assert_array_equal(precision(counts.astype(np.int16), frame.state), precision(counts, frame.state))


def test_a_path_and_covariances(frame, tmp_path):
    frame.to_csv(tmp_path / "data.csv")
    assert_array_equal(precision(tmp_path / "data.csv", "state"), precision(frame, "state"))
    named = {name: part.cov(numeric_only=True) for name, part in frame.groupby("state")}
    for covariances in [named, np.stack(list(named.values()))]:
        assert_allclose(
            precision(covariances, covariance=True, samples=80), precision(frame, "state"), atol=1e-6
        )


@pytest.mark.filterwarnings("ignore::cmggm.DataWarning")
def test_every_spelling_of_a_missing_value_drops_its_row(frame):
    expected = precision(frame.drop(index=7), "state")
    gap = frame.assign(b=frame.b.where(frame.index != 7))
    masked = np.ma.masked_array(values(frame), np.isnan(values(gap)))
    unlabelled = frame.assign(state=frame.state.where(frame.index != 7).astype("category"))
    for data in [gap, gap.convert_dtypes(), gap.astype(object).replace(np.nan, None), unlabelled]:
        assert_array_equal(precision(data, "state"), expected)
    assert_array_equal(precision(masked, frame.state), expected)


@pytest.mark.filterwarnings("ignore::cmggm.DataWarning")
def test_dates_in_a_column_or_in_the_index(command):
    expected = command("fit --demo --columns 2:5 --mu1 1e-5 --mu2 1e-5")["objective"]
    prices = cmggm.demo().iloc[:, :5]
    for data in [prices, prices.set_index("date"), prices.set_index("date").tz_localize("Asia/Tokyo")]:
        assert (
            cmggm.fit(data, period="year", transform=["log-returns", "clip"], mu1=1e-5, mu2=1e-5).objective
            == expected
        )


def test_tables_stand_in_for_files(frame):
    factors = pd.DataFrame({"row": ["c", "a"], "col": ["d", "e"], "factor": [np.inf, 0]})
    labels = dict(zip("abcde", "xxyyy", strict=True))
    result = cmggm.fit(frame, "state", mu1=0.2, mu2=0, pair_factors=factors, annotate=labels)
    assert not result.precision[:, 2, 3].any() and result.precision[:, 0, 4].all()
    assert result.summary["annotation"]["labels"] == ["x", "y"]


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"mu1": -1}, ValueError, "`mu1`"),
        ({"mu2": float("nan")}, ValueError, "`mu2`"),
        ({"mu1": [0.1, 0.2]}, ValueError, "`mu1`"),
        ({"penalty": "fused"}, ValueError, "`penalty`.*clustered"),
        ({"weights": [1, 2, 3]}, ValueError, "weights"),
        ({"transform": "sqrt"}, ValueError, "`transform`"),
        ({"max_iter": 0}, ValueError, "`max_iter`"),
        ({"threads": 10**6}, ValueError, "`threads`"),
        ({"lambda1": 0.1}, TypeError, "`lambda1`.*mu1"),
        ({"folds": 3}, TypeError, "`folds`"),
        ({"group": "sate"}, ValueError, "`group`.*sate"),
        ({"group": [1, 2, 3]}, ValueError, "`group` has 3 labels.*160 rows"),
        ({"covariance": True}, ValueError, "`samples`"),
        ({"data": []}, ValueError, "`data` is empty"),
        ({"data": None}, ValueError, "`data`"),
        ({"data": np.ones(5)}, ValueError, "`data` has the shape"),
        ({"data": np.ones((0, 5)), "group": None}, ValueError, "data: there are no rows"),
        ({"data": np.ones((5, 5), complex)}, TypeError, "`data`.*complex"),
        ({"data": [np.eye(3), [[1, 2], [3]]]}, TypeError, r"`data\[1\]`"),
        ({"data": [[1, 2], [np.inf, 3], [0, 5]], "group": None}, ValueError, 'row 2.*`drop="infinite"`'),
        ({"data": "nowhere.csv"}, FileNotFoundError, "nowhere.csv"),
    ],
)
def test_bad_input_names_the_argument_and_no_flag(frame, arguments, kind, words):
    with pytest.raises(kind, match=words) as raised:
        cmggm.fit(**{"data": frame, "group": "state"} | arguments)
    assert "--" not in str(raised.value)


def test_doubts_about_the_data_are_warnings_at_the_callers_line(frame):
    with pytest.warns(cmggm.DataWarning, match='`group="state"`') as caught:
        cmggm.fit(frame)
    assert caught[0].filename == __file__


def test_no_convergence_is_a_warning_and_a_status(frame):
    with pytest.warns(cmggm.ConvergenceWarning, match="`max_iter`"):
        result = cmggm.fit(frame, "state", mu1=0.01, max_iter=1)
    assert result.status == "iteration-limit" and np.isfinite(result.precision).all()
    with pytest.warns(cmggm.ConvergenceWarning):
        result = cmggm.sweep(frame, "state", mu1=0.01, mu2=0.01, max_iter=1)
    assert result.status == "iteration-limit" and len(result.cells) == 1
    with pytest.raises(ValueError, match="no estimate"):
        result.to_frames()
