import numpy as np
import pytest
from scipy.optimize import isotonic_regression

from phylolayers._layout.coordinates import isotonic


@pytest.mark.parametrize("noise", [0, 0.3, 2, 50])
def test_isotonic_regression_is_scipys(noise):
    rng = np.random.default_rng(0)
    for size in range(1, 40):
        values, weights = (
            (np.arange(size) + rng.normal(0, noise, size)).round(),
            rng.choice([1, 3, 1e7], size),
        )
        assert isotonic(values, weights) == pytest.approx(isotonic_regression(values, weights=weights).x)
