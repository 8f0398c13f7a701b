from dataclasses import replace

import numpy as np
import pytest

from myogauge._methods.fsi.baseline import ArmaxBaseline
from myogauge._methods.fsi.frames import DOUBTS, Frames
from myogauge._methods.fsi.inputs import Inputs, synergies_of
from myogauge._methods.fsi.recipe import Recipe


def features_of(amplitudes):
    features = np.ones((*amplitudes.shape, 4)) * [1, 90, 9000, 3]
    features[..., 0] = amplitudes**2
    return features


def test_two_known_synergies_are_recovered_from_five_muscles():
    patterns = np.array([[300, 0], [20, 0], [50, 50], [0, 7], [0, 100]])
    drives = np.random.default_rng(0).uniform(size=(200, 2)) ** 4
    amplitudes = drives @ patterns.T
    inputs = Inputs(0.5, synergies_of(amplitudes)).of(features_of(amplitudes))
    assert inputs.shape == (200, 2 * 4)
    likeness = np.corrcoef(drives.T, inputs[:, ::4].T)[:2, 2:]
    assert likeness.max(axis=1) == pytest.approx([1, 1], abs=0.01)


def test_the_nonlinear_model_finds_a_known_curve():
    amplitudes = 100 * np.random.default_rng(0).uniform(0.02, 1, (240, 1)) ** 2
    output, doubts = np.sqrt(amplitudes[:, 0]), np.zeros((240, 1, len(DOUBTS)), bool)
    frames = Frames(features_of(amplitudes), amplitudes, doubts, output, np.ones(240, bool))
    recipe = Recipe.of("isometric", orders=(0, 1, 0))
    linear, curved = (
        ArmaxBaseline.fitted(frames, replace(recipe, preset=preset), output.mean())
        for preset in ("linear", "nonlinear")
    )
    assert curved.inputs.power == 0.25
    assert curved.fresh_errors.std() < 0.7 * linear.fresh_errors.std()
