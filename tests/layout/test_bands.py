"""Deep trees are laid out in bands of layers, which must change nothing."""

import random

import numpy as np
import pytest

from phylolayers._layout import layered

from ..drawings import drawn
from ..trees import ladder, random_tree, taxa


def trees(seed):
    rng = random.Random(seed)
    return [ladder(rng.sample(taxa(14), 14)), *(random_tree(rng, taxa(14)) for _ in range(1 + seed % 2))]


@pytest.mark.parametrize("seed", range(4))
def test_a_band_lists_its_layers_and_what_is_above(seed):
    for tree in drawn(*trees(seed))._study.layout.layered:
        vertices, above = [], {}
        for node, parent in enumerate(tree.tree.parent):
            end = tree.layer[parent] if node else tree.layers
            for layer in range(tree.layer[node], end):
                vertices.append((layer, node))
                above[layer, node] = layer + 1, parent if layer + 1 == end else node
        for low, high in ((0, tree.layers - 1), (0, 1), (2, 5), (4, tree.layers - 1)):
            band = tree.band(low, high)
            listed = list(zip(band.layer.tolist(), band.node.tolist(), strict=True))
            assert listed == sorted(vertex for vertex in vertices if low <= vertex[0] <= high)
            assert listed == [vertices[number] for number in band.vertex]
            assert [listed[at] for at in band.up] == [above[vertex] for vertex in listed if vertex[0] < high]
            assert (tree.above(band.vertex[: len(band.up)]) == band.vertex[band.up]).all()


@pytest.mark.parametrize(("seed", "size"), [(0, 1), (1, 1), (2, 60), (3, 60)])
def test_narrow_bands_give_the_same_picture(seed, size, monkeypatch):
    whole = drawn(*trees(seed), marks="all")._study
    monkeypatch.setattr(layered, "_BAND_VERTICES", size)
    banded = drawn(*trees(seed), marks="all")._study
    assert len(list(layered.bands(banded.layout.layered))) > 2
    for one, other in zip(whole.layout.ys, banded.layout.ys, strict=True):
        assert one == pytest.approx(other, abs=2e-4)
    for one, other in zip(whole.layout.runs, banded.layout.runs, strict=True):
        assert np.array_equal(one.pairs(), other.pairs())
    assert banded.layout.conflict_crossings == whole.layout.conflict_crossings > 0
