"""The scene of the reference, with the duplications of gene families at its branches."""

from ..._checks.trees import rows_of, runs
from ..._findings.concordance import Concordance
from ..._folding.labels import Namer
from ..._messages.words import counted, printable
from ..._render import palette, signs
from ..._render.scene import Key, Pie, Scene, SignPart, Size, Symbol
from ..._report.concordance import duplications as said
from ..._report.concordance import words
from ..._study import Study
from ..one_tree.layout import OneTree
from ..one_tree.scene import Places, one_tree_scene

_SHADES = ("#efeaf5", "#c9bcdf", "#9478bf", "#54278f")


def duplications_scene(study: Study, layout: OneTree) -> Scene:
    found: Concordance = layout.found
    comparison, style, (tree,) = study.comparison, study.style, layout.trees
    namer = Namer(comparison, style)
    # A drawn clade stands for the largest of the reference that has just its taxa.
    whole = runs(tree, found.reference, dict(rows_of(comparison, tree)))
    node_of = {run: node for node, run in reversed(list(enumerate(whole)))}
    by_node = {own.node: own for own in found.duplicated}
    drawn = {
        node: by_node[node_of[run]]
        for node, run in enumerate(runs(tree, tree))
        if node_of.get(run) in by_node
    }
    counts = {node: len(own.families) for node, own in drawn.items()}
    # Errors heap up at the root, which would leave all else pale.
    most = max((count for node, count in counts.items() if node), default=1)
    bounds = sorted({-(-most * step // len(_SHADES)) for step in range(1, len(_SHADES) + 1)})
    bounds[-1] = max(most, counts.get(0, 0))
    shades = [palette.toned(shade, style) for shade in _SHADES[-len(bounds) :]]

    def add_marks(scene: Scene, places: Places) -> list[Key]:
        for node, own in drawn.items():
            count, title = counts[node], printable(said.clade_name(found, own.node, namer))
            scene.pies.append(
                Pie(
                    own.number,
                    *places[node],
                    colours=(shades[sum(count > bound for bound in bounds)],),
                    shares=(1,),
                    flag=palette.conflict_colour(style) if own.number == study.options.branch else "",
                    text=f"{count:,}" if style.numbers and node else "",
                    lines=((title, ""), (said.phrase(own.families), "")),
                )
            )
        if 0 in drawn and style.numbers:  # the root has no room before it
            ink, text = palette.toned(palette.MUTED, style), f"{counts[0]:,}"
            sign = SignPart("text", ink, None, ((1.5 + 0.3 * len(text), 0),), Size(1, "small"), text=text)
            scene.symbols.append(Symbol("root", *places[0], (sign,)))
        scene.pie_height = 0.65
        edge = palette.toned(palette.INK, style)
        keys = [
            Key(f"{low + 1:,}–{high:,}" if high > low + 1 else f"{high:,}", signs.swatch(shade, edge))
            for low, high, shade in zip([0, *bounds], bounds, shades, strict=False)
            if any(low < count <= high for count in counts.values())
        ]
        return [Key("Duplications:"), *keys]

    scene = one_tree_scene(comparison, layout, study.options, style, drawn, add_marks)
    scene.legend[0] = [
        Key(printable(f"{said.families(len(found.genes))} against {words.reference_name(found)}"))
    ]
    if hidden := sum(len(own.families) for own in found.duplicated) - sum(counts.values()):
        scene.remarks.append(
            f"{counted(hidden, 'duplication lies', 'duplications lie')} on branches that are not drawn."
        )
    return scene
