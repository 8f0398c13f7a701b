"""The study of Byerly et al., "Prediction of muscle performance during dynamic repetitive
exercise": the regression, its six candidate predictors, and the check of the AR order."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import linalg, signal, stats

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge._core.resampling import Resampled
from myogauge_shared.chain.poles import MODEL_RATE_HZ
from myogauge_shared.forecasts import PolesModel
from myogauge_shared.settings import Settings
from myogauge_shared.summaries import mean_magnitude

from .sets import SetToFailure
from .trials import Trial

ORDERS = range(2, 11)

_CANDIDATE_REPETITIONS = range(2, 9)
_MEASURES = ("real_pole", "mean_real_part", "mean_magnitude")
_BLOCK_SAMPLES = 1024
_WELCH_SAMPLES = 128
_ACTIVE_SHARE = 0.25


def regress(sets: Sequence[SetToFailure], name: str, band_hz: tuple[float, float]) -> PolesModel:
    """Rmax = b0 + b1·M by least squares, with its 80 % prediction interval."""
    magnitudes, totals = _magnitudes_and_totals(sets)
    count, line = len(totals), stats.linregress(magnitudes, totals)
    residuals = totals - line.intercept - line.slope * magnitudes
    deviation = math.sqrt(residuals @ residuals / (count - 2))
    inflation = 1 + 1 / count
    return PolesModel(
        name,
        band_hz,
        float(line.intercept),
        float(line.slope),
        float(magnitudes.mean()),
        math.sqrt(inflation * count * magnitudes.var()),
        max(float(stats.t.ppf(0.9, count - 2)) * deviation * math.sqrt(inflation), 1e-6),
    )


def describe(
    sets: Sequence[SetToFailure], trials: Sequence[Trial], settings: Settings
) -> dict[str, Any]:
    blocks = [block for trial in trials for block in _active_blocks(trial, settings.band_hz)]
    return {
        **_correlation(*_magnitudes_and_totals(sets)),
        "candidates": candidates(sets),
        "order_misfit_db": {
            str(order): float(np.median([misfit_db(b, order, settings.band_hz) for b in blocks]))
            for order in (ORDERS if blocks else ())
        },
    }


def candidates(sets: Sequence[SetToFailure]) -> dict[str, dict[str, float | None]]:
    """Each candidate's correlation with Rmax: three measures' means and slopes over 2 to 8."""
    rows, totals = [], []
    for each in sets:
        table = np.array(
            [
                (rep.number, c.poles[-1][0], np.mean(c.poles, axis=0)[0], mean_magnitude(c.poles))
                for rep in each.reps
                for c in rep.channels
                if c.poles and rep.number in _CANDIDATE_REPETITIONS
            ]
        )
        if len(table) and np.ptp(table[:, 0]):
            rows.append([*table[:, 1:].mean(axis=0), *np.polyfit(table[:, 0], table[:, 1:], 1)[0]])
            totals.append(each.total)
    names = [f"{summary}_of_{measure}" for summary in ("mean", "slope") for measure in _MEASURES]
    columns = zip(names, np.transpose(rows), strict=True)
    return {name: _correlation(column, np.array(totals, float)) for name, column in columns}


def misfit_db(block: Floats, order: int, band_hz: tuple[float, float]) -> float:
    """The RMS difference between the AR spectrum and the FFT's, within the band."""
    block = block - block.mean()
    lags = signal.correlate(block, block)[len(block) - 1 :][: order + 1] / len(block)
    weights = linalg.solve_toeplitz(lags[:-1], lags[1:])
    f_hz, measured = signal.welch(block, MODEL_RATE_HZ, nperseg=_WELCH_SAMPLES, detrend=False)
    response = signal.freqz(1, [1, *-weights], worN=f_hz, fs=MODEL_RATE_HZ)[1]
    modelled = 2 * (lags[0] - weights @ lags[1:]) / MODEL_RATE_HZ * abs(response) ** 2
    within = (f_hz >= band_hz[0]) & (f_hz <= band_hz[1])
    return float(np.sqrt(np.mean((10 * np.log10(modelled / measured)[within]) ** 2)))


def _active_blocks(trial: Trial, band_hz: tuple[float, float]) -> Iterator[Floats]:
    high_pass = signal.butter(4, band_hz[0], "high", fs=MODEL_RATE_HZ, output="sos")
    for channel in trial.recording.emg:
        samples = Resampled(channel.source, channel.fs_hz, MODEL_RATE_HZ)[:]
        blocks = samples[: len(samples) // _BLOCK_SAMPLES * _BLOCK_SAMPLES]
        blocks = signal.sosfiltfilt(high_pass, blocks.reshape(-1, _BLOCK_SAMPLES))
        powers = np.nan_to_num(blocks.var(axis=1))
        yield from blocks[powers > np.quantile(powers, 1 - _ACTIVE_SHARE)]


def _magnitudes_and_totals(sets: Sequence[SetToFailure]) -> tuple[Floats, Floats]:
    pairs = [(list(each.course())[-1][0].mean_pole_magnitude(), each.total) for each in sets]
    pairs = [pair for pair in pairs if pair[0] is not None]
    if len({magnitude for magnitude, _ in pairs}) < 3:
        raise InputError(
            "Too few different sets with a sound signal are left to fit a line to, once a person "
            "is left out. Record at least three more."
        )
    magnitudes, totals = np.array(pairs, dtype=float).T
    return magnitudes, totals


def _correlation(values: Floats, totals: Floats) -> dict[str, float | None]:
    if not (np.ptp(values) and np.ptp(totals)):
        return {"r": None, "p": None}
    result = stats.pearsonr(values, totals)
    return {"r": float(result.statistic), "p": float(result.pvalue)}
