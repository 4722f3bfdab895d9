"""What is said of trees that resolve nothing."""

import phylolayers


def test_two_stars_are_not_alike():
    trees = [*["(a,b,c,d,e,f);"] * 2, "(((a,b),c),((d,e),f));", "(((a,b),d),((c,e),f));"]
    headline = phylolayers.draw(trees, view="tanglegram", names=False).headline()
    assert "tree 3" in headline and "tree 4" in headline and "tree 1" not in headline
