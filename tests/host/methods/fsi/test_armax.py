import numpy as np
import pytest
from scipy import signal

from myogauge import InputError
from myogauge._methods.fsi.armax import Armax, Orders, Penalty, fit_armax, stabilised
from tools.benchmarks.fsi_system import ORDERS, known_system

A, B, C = [1, -1.5, 0.7], [[1, 0.5], [-0.4, 0.8]], [1, -1, 0.2]


def simulate(a=A, b=B, c=C, count=4000):
    rng = np.random.default_rng(1)
    u, noise = rng.normal(size=(count, len(b))), rng.normal(0, 0.3, count)
    driven = sum(signal.lfilter(row, a, column) for row, column in zip(b, u.T, strict=True))
    return driven + signal.lfilter(c, a, noise), u, noise


def test_a_system_of_the_papers_size_is_fitted_to_its_noise():
    y, u, noise = known_system(seed=1)
    assert (ORDERS, u.shape) == ((14, 13, 13), (8000, 24))
    assert fit_armax(y, u, ORDERS).diagnose(y, u).rms == pytest.approx(noise.std(), rel=0.05)


@pytest.mark.parametrize(
    ("a", "b", "c"),
    [(A, B, C), ([1], B, C), (A, B, [1]), ([1], B, [1]), ([1], [[2]], [1]), ([1, -0.5], [[2]], C)],
)
def test_a_small_systems_coefficients_come_back(a, b, c):
    y, u, _ = simulate(a, b, c)
    model = fit_armax(y, u, Orders(len(a) - 1, len(b[0]), len(c) - 1))
    for found, true in [(model.a, a), (model.b, b), (model.c, c)]:
        np.testing.assert_allclose(found, np.array(true, float), atol=0.04, strict=True)


def test_the_true_models_errors_are_the_noise():
    y, u, noise = simulate()
    errors = Armax(np.array(A), np.array(B), np.array(C)).errors(y, u)
    np.testing.assert_allclose(errors[100:], noise[100:], atol=1e-9)


def test_a_series_shorter_than_the_history_has_no_errors_yet():
    model = Armax.of(np.full(9, 0.1), Orders(2, 6, 1))
    np.testing.assert_array_equal(model.errors(np.ones(3), np.ones((3, 1))), np.zeros(3))


@pytest.mark.parametrize("nc", [1, 3])
def test_c_stays_stable_on_an_over_differenced_series(nc):
    y, u, noise = simulate([1], B, [1, -1])
    model = fit_armax(y, u, Orders(0, 2, nc))
    assert 0.95 < abs(np.roots(model.c)).max() < 1
    assert model.diagnose(y, u).rms == pytest.approx(noise.std(), rel=0.05)


def test_a_root_outside_the_circle_is_mirrored():
    model = Armax(np.ones(1), np.ones((1, 1)), np.poly([2, -0.3]))
    np.testing.assert_allclose(stabilised(model).c, np.poly([0.5, -0.3]))


def test_copied_and_dead_inputs_do_not_spoil_the_fit():
    y, u, noise = simulate()
    u = np.column_stack([u, u[:, 0], 0 * y])
    rms = fit_armax(y, u, Orders(2, 2, 2)).diagnose(y, u).rms
    assert rms == pytest.approx(noise.std(), rel=0.02)


def test_a_penalty_on_the_samples_in_use_gives_ridge_regression():
    y, u, _ = simulate([1], [[1], [2]], [1], count=100)
    use = np.arange(100) < 60
    model = fit_armax(y, u, Orders(0, 1, 0), Penalty(5 * np.eye(2), np.zeros(2)), use)
    ridge = np.linalg.solve(u[use].T @ u[use] + 25 * np.eye(2), u[use].T @ y[use])
    np.testing.assert_allclose(model.b.ravel(), ridge)


def test_diagnostics_tell_white_from_coloured_residuals():
    y, u, _ = simulate()
    assert fit_armax(y, u, Orders(2, 2, 2)).diagnose(y, u).whiteness_p > 0.05
    assert fit_armax(y, u, Orders(2, 2, 0)).diagnose(y, u).whiteness_p < 1e-6


@pytest.mark.parametrize("b", [[[1, 0]], [[0, 0.5]]], ids=["late", "at once"])
def test_diagnostics_find_an_input_left_in_the_residuals(b):
    y, u, _ = simulate([1], [[1, 0.5]], [1])
    assert fit_armax(y, u, Orders(0, 2, 0)).diagnose(y, u).input_correlation < 0.06
    assert Armax(np.ones(1), np.array(b), np.ones(1)).diagnose(y, u).input_correlation > 0.8


def test_more_parameters_than_samples_are_refused():
    y, u, _ = simulate(count=50)
    with pytest.raises(InputError, match=r"53 parameters.*Lower the orders"):
        fit_armax(y, u, ORDERS)
