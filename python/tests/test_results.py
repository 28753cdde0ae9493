"""The four functions give what the command line does, in Python's types."""

import pickle
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

import cmggm

PENALTIES = {"mu1": 0.2, "mu2": 0.05}


def assert_same_table(found, file):
    expected = pd.read_csv(file)
    assert len(expected) > 0
    steady = expected.columns.difference(["seconds", "error", "iterations", "residual"])
    assert_frame_equal(found[steady], expected[steady], check_dtype=False, atol=1e-5)


def test_fit_agrees_with_the_command_line(frame, command, tmp_path):
    flags = "--mu1 0.2 --mu2 0.05 --penalty group --weights 1,2 --penalize-diagonal --transform standardize"
    summary = command(f"fit data.csv --group state {flags} --out out --format npz,edges")
    options = {"penalty": "group", "weights": [1, 2], "penalize_diagonal": True, "transform": "standardize"}
    result = cmggm.fit(frame, group="state", **PENALTIES, **options)
    assert (result.status, result.classes, result.variables) == ("converged", ["ill", "well"], list("abcde"))
    assert result.objective == summary["objective"]
    assert_array_equal(result.precision, np.load(tmp_path / "out/precision.npz")["precision"])
    assert_same_table(result.edges, tmp_path / "out/edges.csv")


def test_without_penalties_the_estimate_is_the_inverse_covariance(frame):
    result = cmggm.fit(frame, "state", mu1=0, mu2=0, tol=1e-10)
    for name, precision in result.to_frames().items():
        covariance = frame[frame.state == name].cov(numeric_only=True)
        assert_allclose(precision @ covariance, np.eye(5), atol=1e-7)


@pytest.mark.filterwarnings("ignore:.*extend")
def test_sweep_agrees_with_the_command_line(frame, command, tmp_path):
    summary = command("sweep data.csv --group state --mu1 0.01:1:3 --mu2 0,0.1 --folds 2 --seed 4 --out out")
    result = cmggm.sweep(frame, "state", mu1="0.01:1:3", mu2=np.array([0, 0.1]), folds=2, seed=4)
    assert (result.mu1, result.mu2) == (summary["mu1"], summary["mu2"])
    assert_same_table(result.cells, tmp_path / "out/sweep.csv")


def test_stability_agrees_with_the_command_line(frame, command, tmp_path):
    command("stability data.csv --group state --mu1 0.2 --mu2 0.05 --subsamples 6 --seed 2 --out out")
    result = cmggm.stability(frame, "state", **PENALTIES, subsamples=6, seed=2)
    assert_same_table(result.frequencies, tmp_path / "out/stability.csv")
    assert result.frequency[0, 1, 0] == 1 and result.precision.shape == (2, 5, 5)


def test_infer_agrees_with_the_command_line(frame, command, tmp_path):
    summary = command("infer data.csv --group state --permutations 99 --seed 1 --out out")
    result = cmggm.infer(frame, "state", permutations=99, seed=1)
    assert result.global_p == summary["inference"]["global_p"] <= 0.05
    assert result.differences[["row", "col"]].values.tolist() == [["a", "b"]]
    for table, name in [
        (result.edges, "network"),
        (result.differences, "differences"),
        (result.nodes, "nodes"),
    ]:
        assert_same_table(table, tmp_path / f"out/{name}.csv")
    assert result.to_networkx()["ill"].has_edge("a", "b") and result.partial_correlation[1, 0, 1] == 0


def test_every_form_holds_the_same_network(frame):
    result = cmggm.fit(frame, "state", **PENALTIES)
    precision, graph = result.precision[0], result.to_networkx()["ill"]
    partial = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
    assert partial > 0.2
    assert_allclose([result.partial_correlation[0, 1, 0], graph["a"]["b"]["weight"]], partial)
    assert_array_equal(result.to_sparse()["ill"].toarray(), precision)
    assert list(graph) == result.variables
    assert graph.number_of_edges() == np.count_nonzero(np.triu(precision, 1))


def test_an_empty_network_has_every_form_too(frame):
    result = cmggm.fit(frame, "state", mu1=50, mu2=0)
    assert result.edges.empty and "partial_correlation" in result.edges
    assert result.to_sparse("partial_correlation")["ill"].nnz == result.to_networkx()["ill"].size() == 0


def test_names_come_back_as_they_went_in(frame):
    names = ["=1+1", 'a,"b"', "007", "größe", "NA"]
    frame = frame.set_axis([*names, "state"], axis=1).replace({"state": {"ill": "2003", "well": "true"}})
    result = cmggm.fit(frame, "state", mu1=0, mu2=0)
    assert {*result.edges.row, *result.edges.col} == {*names} and {*result.edges["class"]} == {"2003", "true"}


def test_a_result_can_be_pickled_saved_and_exported(frame, command, tmp_path):
    result = cmggm.stability(frame, "state", **PENALTIES, subsamples=3)
    result.save(tmp_path / "work.ron")
    for copy in [pickle.loads(pickle.dumps(result)), cmggm.load(tmp_path / "work.ron")]:
        assert type(copy) is cmggm.Stability and repr(copy) == repr(result)
        assert_array_equal(copy.precision, result.precision)
    assert command("export work.ron --out theirs")["objective"] == result.objective
    assert tmp_path / "ours/network.graphml" in result.export(tmp_path / "ours", "graphml")
    assert (tmp_path / "ours/precision.csv").read_text() == (tmp_path / "theirs/precision.csv").read_text()
    assert command("stability --resume work.ron --data data.csv")["status"] == "converged"


def test_a_session_keeps_finished_work_and_other_work(frame, tmp_path):
    shared = {"group": "state", "session": tmp_path / "work.ron", "mu2": 0.05}
    first = cmggm.sweep(frame, mu1=[0.001, 0.1, 2], criterion="bic", **shared)
    assert "sweep" not in cmggm.fit(frame, mu1=0.3, **shared).summary
    again = cmggm.sweep(frame, mu1=[0.001, 0.1, 2], criterion="bic", **shared)
    assert_array_equal(again.cells.seconds, first.cells.seconds)


def test_figures_show_in_a_notebook_and_save(frame, tmp_path):
    figure = cmggm.fit(frame, "state", **PENALTIES).figure(class_names={"ill": "A<B"}, dpi=30)
    assert "A<B" in "".join(ElementTree.fromstring(figure._repr_svg_()).itertext())
    for name, start in [("f.png", b"\x89PNG"), ("f.pdf", b"%PDF")]:
        figure.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(ValueError, match="svg"):
        figure.save(tmp_path / "f.bmp")


def test_hidden_factors_agree_with_the_command_line(frame, command, tmp_path):
    command("fit data.csv --group state --mu1 0.2 --mu2 0.05 --latent 0.1 --out out")
    assert_same_table(
        cmggm.fit(frame, "state", **PENALTIES, latent=0.1).factors, tmp_path / "out/factors.csv"
    )


@pytest.mark.parametrize("price", [0.1, 100])
def test_the_low_rank_part_is_the_square_of_the_loadings(frame, tmp_path, price):
    result = cmggm.fit(frame, "state", **PENALTIES, latent=price)
    result.export(tmp_path, "npz")
    loadings = np.load(tmp_path / "precision.npz")["loadings"]
    np.testing.assert_allclose(result.low_rank, loadings @ loadings.transpose(0, 2, 1), atol=1e-12)


@pytest.mark.filterwarnings("ignore::cmggm.DataWarning")
def test_what_a_class_does_not_measure_is_nan_as_in_the_archive(frame, tmp_path):
    ill, well = (part.drop(columns="state") for _, part in frame.groupby("state"))
    result = cmggm.fit([ill, well.drop(columns="b")], variables="union", **PENALTIES)
    result.export(tmp_path, "npz")
    assert_array_equal(result.precision, np.load(tmp_path / "precision.npz")["precision"])
    assert np.isnan(result.partial_correlation).sum() == 9
    assert_array_equal(result.to_sparse()["2"].toarray(), np.nan_to_num(result.precision[1]))
