"""The scene of the reference, with the verdicts of all analyses at each branch."""

from ..._options import Options, Style
from ..._render import palette
from ..._render.scene import Key, Scene, Support
from ..._report.supports import words
from ..._trees.comparison import Comparison
from ..one_tree.layout import OneTree
from ..one_tree.scene import Places, one_tree_scene


def supports_scene(comparison: Comparison, layout: OneTree, options: Options, style: Style) -> Scene:
    found, columns = layout.found, words.at_branches(layout.found, style)
    drawn = {
        node: found.branches[rank - 1] for node, rank in enumerate(layout.branch_numbers) if rank and node
    }

    def add_marks(scene: Scene, places: Places) -> list[Key]:
        for node, (x, y) in places.items():
            text = "/".join(words.signs(found, drawn[node], columns, style))
            scene.supports.append(Support(x, y, y, ((text, palette.INK),), True))
        return [Key(words.described(found, columns))]

    return one_tree_scene(comparison, layout, options, style, drawn, add_marks)


def supports_caption(layout: OneTree, style: Style) -> list[str]:
    found = layout.found
    return [f"{found.reference.name}: {words.described(found, words.at_branches(found, style))}."]
