"""Without names, any number of rows fits one page."""

import pytest

from .test_print import page_mm, pair, poppler


@pytest.mark.parametrize("view", ["overlay", "tanglegram", "concordance", "supports"])
@pytest.mark.parametrize("preset, tallest", [("nature-single", 170), ("auto", 225)])
def test_many_rows_fit_one_page_without_their_names(view, preset, tallest, tmp_path):
    drawing, pdf = pair(240, view=view, time_limit=1), tmp_path / "figure.pdf"
    drawing.save(pdf, names=False, preset=preset)
    assert page_mm(pdf)[1] <= tallest + 0.01 and "Pages:           1\n" in poppler("pdfinfo", pdf)
    assert not set(poppler("pdftotext", pdf, "-").split()) & set(drawing.rows)


def test_a_fit_to_the_page_then_sets_nothing_aside():
    settings = {"view": "tanglegram", "fit": "page", "time_limit": 1}
    assert pair(240, **settings).set_aside and not pair(240, names=False, **settings).set_aside
