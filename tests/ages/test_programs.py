"""One tree as each program writes it: C is the youngest tip, A and B are 1 and 2 older, their fork 4."""

import json

import pytest

from phylolayers._findings.ages import Undated, aligned
from tests.reading.views import nexus

from .naive import ages_of, analyses


def tree(root, fork, a="", b="", c="", scale=1.0):
    own = [f"[&{text}]" if text else "" for text in (root, fork, a, b, c)]
    return (
        f"((A{own[2]}:{3 * scale},B{own[3]}:{2 * scale}){own[1]}:{6 * scale},C{own[4]}:{10 * scale}){own[0]};"
    )


def mrbayes(age, ends="0,0"):
    heights = f'prob(percent)="100",height_median={age / 100},height_95%HPD={{0,1}}'
    return f"{heights},age_median={age},age_95%HPD={{{ends}}}"


def dates(more="", scale=1.0):
    return tree("date=2000.00", f'date="2006"{more}', "date=2009", "date=2008", "date=2010.00", scale)


def auspice(name, date, *children, **more):
    attributes = {"div": len(name) / 1000, "num_date": {"value": date, **more}}
    return {"name": name, "node_attrs": attributes, "children": children}


AB = auspice("AB", 2006, auspice("A", 2009), auspice("B", 2008), confidence=[2005, 2007])
WRITTEN = {
    "BEAST": (tree("height=10", "length_95%_HPD={1,9},height_95%_HPD={3,5},height_range={2,6}"), None),
    "BEAST 2": (tree("height=10", "CAheight_95%_HPD={3,5},height_95%_HPD={3,4.5}"), None),
    "MrBayes": (tree(mrbayes(10), mrbayes(4, "3,5"), mrbayes(1), mrbayes(2), mrbayes(0)), None),
    "MrBayes on fossils": (
        tree(mrbayes(76), mrbayes(70, "69,71"), mrbayes(67), mrbayes(68), mrbayes(66), 0.01),
        None,
    ),
    "RevBayes": (tree("index=5", "index=4,posterior=1.0,age_95%_HPD={3,5}"), None),
    "MCMCtree": (tree("95%HPD={9, 11}", "95%HPD={3, 5}"), None),
    "old MCMCtree": (tree("", "95%={3, 5}"), None),
    "MEGA": (tree("", "reltime=0.4,reltime_95%_CI={0.3,0.5},divtime=4,divtime_95%_CI={5E+000,3E+000}"), None),
    "MEGA, relative": (tree("", "reltime=4,reltime_95%_CI={3,5},data_coverage=100%"), None),
    "LSD2": (dates(',CI_height={0.1,0.2},CI_date="{2005,2007}"'), 2010),
    "LSD2 in substitutions": (dates(",CI_date={2005,2007}", 0.001), 2010),
    "old LSD2": (dates('][&CI_date="2006(2005,2007)"'), 2010),
    "Nextstrain": (json.dumps({"tree": auspice("R", 2000, AB, auspice("C", 2010))}), 2010),
}


@pytest.mark.parametrize("program", WRITTEN)
def test_ages_and_intervals(program):
    text, year = WRITTEN[program]
    found = ages_of(text)
    (column,) = found.columns
    assert column.age.tolist() == pytest.approx([10, 4, 1, 2, 0])
    assert (column.low[1], column.high[1]) == pytest.approx((3, 5))
    assert (found.dating.year, found.dating.unit) == (year, year and 1)


@pytest.mark.parametrize(
    "text",
    [
        nexus(f"tree gen.0 = [&R] [&clockrate=1.0e-02] {tree('', '', scale=0.01)}"),
        nexus(f"tree STATE_0 = {tree('', '')}"),
        dates(scale=0.002),  # TreeTime's tree of divergences
        tree("date=-10", "date=-4", "date=-1", "date=-2", "date=0"),
    ],
)
def test_ages_without_intervals(text):
    (column,) = ages_of(text).columns
    assert column.age.tolist() == pytest.approx([10, 4, 1, 2, 0]) and not column.has_intervals


def test_lengths_are_finer_than_rounded_dates():
    found = ages_of("(A[&date=2020.10]:0.104,B[&date=2020.20]:0.196)[&date=2020.00];")
    assert found.columns[0].age.tolist() == pytest.approx([0.196, 0.092, 0])


def test_days_of_the_calendar():
    fork = 'date="2009-07-02",CI_date="{2008-07-02,2010-01-01}"'
    found = ages_of(f'(A[&date="2010-07-02"]:0.001,B[&date="2011-07-02"]:0.004)[&{fork}];')
    (column,) = found.columns
    assert (column.age[0], column.low[0], column.high[0]) == pytest.approx((2, 1.5, 3), abs=0.003)
    assert found.dating.year == pytest.approx(2011.5, abs=0.003)


def test_relative_dates_are_no_years():
    timeline = ages_of("(A[&date=1]:0.1,B[&date=1]:0.3)[&date=0];").dating
    assert (timeline.year, timeline.unit) == (None, None)


def test_mcmctree_gives_its_date_and_unit_and_years_become_the_common_one():
    note = (
        "[Note for FigTree: Under Time Scale, set Offset = 2010.0, Scale factor = -100.0\nUntick Scale Bar.]"
    )
    found = ages_of(nexus(f"UTREE 1 = {tree('', '', scale=0.01)}") + note, dates())
    assert (found.dating.year, found.dating.unit, found.dating.factors) == (2010, 1, (100, 1))
    assert found.gap.max() == pytest.approx(0)


def test_the_year_is_that_of_the_youngest_tip_in_any_tree():
    later = "(((A:3,B:2):6,C:10):1,D:14)[&height=14];"
    assert ages_of(dates(), later).dating.year == 2013


def test_dates_of_tips_alone_do_not_make_lengths_times():
    text = tree("", "", "date=2009", "date=2008", "date=2010", 0.001)
    assert isinstance(aligned(analyses(text)), Undated)
