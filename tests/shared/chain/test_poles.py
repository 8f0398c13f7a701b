import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal

from myogauge_shared.chain.poles import Autocorrelator, fit_poles
from myogauge_shared.summaries import mean_magnitude

# In the paper's order: the pair with the smaller real part, the other pair, the real pole.
KNOWN = np.array([-0.4 + 0.5j, -0.4 - 0.5j, 0.7 + 0.4j, 0.7 - 0.4j, -0.6])


def as_complex(poles):
    return np.array([complex(*pole) for pole in poles])


def process(poles, size, seed=0):
    return signal.lfilter([1], np.poly(poles).real, np.random.default_rng(seed).normal(size=size))


def exact_autocorrelation(poles):
    response = signal.lfilter([1], np.poly(poles).real, signal.unit_impulse(4000))
    return [float(response[k:] @ response[: 4000 - k]) for k in range(6)]


def fit(samples, rate_hz=1000):
    centred = samples - samples.mean()
    return fit_poles(list(Autocorrelator(rate_hz, centred).measure(centred @ centred)))


def test_a_known_process_gives_back_its_poles_in_order():
    # The estimate's scatter falls as one over the root of the length: about 0.003 here.
    poles = fit(process(KNOWN, 200_000))
    assert as_complex(poles) == pytest.approx(KNOWN, abs=0.01)
    assert mean_magnitude(poles) == pytest.approx(np.abs(KNOWN).mean(), abs=0.005)


def test_1024_samples_equal_scipys_yule_walker():
    samples = process(KNOWN, 1024)
    centred = samples - samples.mean()
    r = np.correlate(centred, centred, "full")[1023:1029]
    expected = np.roots([1, *-linalg.solve_toeplitz(r[:5], r[1:])])
    assert np.sort(as_complex(fit(samples))) == pytest.approx(np.sort(expected), abs=1e-9)


@pytest.mark.parametrize("rate_hz", [1074, 1259, 1500, 4096])
def test_poles_are_those_of_1_khz_at_any_rate(rate_hz):
    band = signal.butter(4, 420, fs=1000, output="sos")
    floor = 0.1 * np.random.default_rng(1).normal(size=20_000)
    samples = signal.sosfilt(band, process(KNOWN, 20_000)) + floor
    faster = signal.resample(samples, 20 * rate_hz)
    assert as_complex(fit(faster, rate_hz)) == pytest.approx(as_complex(fit(samples)), abs=0.01)


def test_three_real_poles_keep_the_nearest_two_in_a_pairs_place():
    poles = [0.6 + 0.5j, 0.6 - 0.5j, -0.7, -0.5, 0.3]
    expected = [-0.7, -0.5, 0.6 + 0.5j, 0.6 - 0.5j, 0.3]
    assert as_complex(fit_poles(exact_autocorrelation(poles))) == pytest.approx(expected, abs=1e-8)


def test_silence_has_no_poles():
    assert fit(np.zeros(1024)) is None


def test_float32_arithmetic_throughout_keeps_poles_within_a_thousandth():
    lags = list(np.float32(exact_autocorrelation(KNOWN)))
    assert as_complex(fit_poles(lags)) == pytest.approx(KNOWN, abs=1e-3)


@given(st.lists(st.floats(-0.9, 0.9), min_size=5, max_size=5))
def test_the_poles_of_any_stable_model_rebuild_its_polynomial(reflections):
    polynomial, lags, error = np.array([1.0]), [1.0], 1.0
    for reflection in reflections:
        lags.append(-reflection * error - polynomial[1:] @ lags[:0:-1])
        polynomial = np.r_[polynomial, 0] + reflection * np.r_[0, polynomial[::-1]]
        error *= 1 - reflection**2
    # Repeated roots are found only to about the fifth root of the rounding error.
    assert np.poly(as_complex(fit_poles(lags))).real == pytest.approx(polynomial, abs=2e-3)
