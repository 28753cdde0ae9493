"""The estimators among scikit-learn's, joblib's and Dask's tools."""

import joblib
import numpy as np
import pytest
from dask.distributed import Client
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import multivariate_normal
from sklearn.covariance import graphical_lasso
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.utils.estimator_checks import parametrize_with_checks

import cmggm
from cmggm import JointGraphicalLasso, JointGraphicalLassoCV


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks(
    [JointGraphicalLasso(), JointGraphicalLassoCV(mu1=[0.1, 0.5], mu2=[0.1], criterion="bic")],
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_it_is_fit_with_sorted_classes_and_scores_by_likelihood(frame):
    X, y = frame.drop(columns="state"), np.where(frame.state == "ill", 10, 9)
    model = JointGraphicalLasso(mu1=0.2, mu2=0.05).fit(X, y)
    assert model.classes_.tolist() == [9, 10] and model.result_.variables == list("abcde")
    assert_allclose(model.precision_[::-1], cmggm.fit(frame, "state", mu1=0.2, mu2=0.05).precision, atol=1e-6)
    laws = map(multivariate_normal, model.location_, model.covariance_)
    densities = [law.logpdf(X[y == label]) for label, law in zip([9, 10], laws, strict=True)]
    assert_allclose(model.score(X, y), np.mean(densities))


def test_one_class_is_the_graphical_lasso(frame):
    X = frame.drop(columns="state")
    _, expected = graphical_lasso(X.cov().to_numpy(), alpha=0.1, tol=1e-9, enet_tol=1e-12)
    assert_allclose(JointGraphicalLasso(mu1=0.1, tol=1e-9).fit(X).precision_[0], expected, atol=1e-6)


def test_a_grid_search_on_a_dask_cluster_equals_one_at_home(frame):
    def search(**where):
        grid = {"mu1": [0.05, 3.0], "mu2": [0.0, 0.05]}
        found = GridSearchCV(JointGraphicalLasso(), grid, cv=StratifiedKFold(2), error_score="raise", **where)
        return found.fit(frame.drop(columns="state"), frame.state)

    cluster = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, joblib.parallel_config(backend="dask"):
        spread = search(n_jobs=2)
        returned = cluster.submit(lambda model: model, spread.best_estimator_).result()
    assert_array_equal(spread.cv_results_["mean_test_score"], search().cv_results_["mean_test_score"])
    assert spread.best_params_["mu1"] == 0.05
    assert_array_equal(returned.result_.precision, spread.best_estimator_.precision_)
