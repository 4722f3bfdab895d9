"""How to read the picture."""

from dash import html

from .._views import BY_NAME, OVERLAY_VIEW
from .controls import dialog

_SIGNS = {
    "bundle": (
        "Each colour is one tree.",
        "Roots are on the left and taxa on the right. Where trees agree, they run side by side.",
    ),
    "ring": (
        "A ring marks a conflict, and a number its difference.",
        "A branch there belongs to a clade that the other tree contradicts. Click to see it alone.",
    ),
    "plain": ("Other crossings mean nothing.", "Even identical trees cross at each fork."),
    "moved": (
        "An arc leads to an extra row.",
        "The trees put a taxon in places so different that one row cannot serve them all.",
    ),
    "fold": (
        "A triangle is a group of taxa in one row.",
        "It is red where the trees differ inside. Click it to go into it, or right-click to rename it.",
    ),
    "pie": (
        "A pie counts the genes at a branch.",
        "They have it, have a rival, or leave it open. Click it to overlay the rivals.",
    ),
}


def help_dialog() -> html.Dialog:
    signs = [
        html.Div([html.I(className=f"sketch {name}"), html.P([html.B(lead), " ", text])], className="sign")
        for name, (lead, text) in _SIGNS.items()
    ]
    paragraphs = {
        "A move": " is a group that is cut from one place in a tree and attached at another.",
        "Supports": " such as 95/1.0/– give each analysis's verdict on a branch. A dot is full support in "
        "all, and a number in brackets the support of a branch that contradicts it.",
        "Ages": " are a dot and a bar for each analysis, hollow where the clade is not in that tree.",
        "Windows": " stack the three topologies of one branch along each chromosome. Scroll to zoom, "
        "and click a window to overlay its tree on the reference.",
        "Fewest crossings, proven": f" means that {BY_NAME[OVERLAY_VIEW].optimal_means}.",
        "Drag a root": " to reorder the trees; point at it to bring its tree forward, and click to hold it. "
        "Scroll to zoom, with Shift to zoom sideways, and drag to pan. Click a branch or a name for more. "
        "From the keyboard: the arrows move a root or the picture, / finds a taxon, and Ctrl+Z undoes.",
    }
    texts = [html.P([html.B(lead), text]) for lead, text in paragraphs.items()]
    return dialog("help-dialog", "How to read this picture", *signs, *texts)
