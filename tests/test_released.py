from pathlib import Path

import pytest

from .surface import surface


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("released/*.txt")), ids=lambda p: p.stem
)
def test_nothing_that_was_released_has_gone(release):
    promised = set(release.read_text(encoding="utf-8").splitlines())
    assert len(promised) > 300
    assert promised - surface() == set()
