"""Short ways to read a text and to state what came of it."""

from phylolayers._reading.trees import read_bytes


def read(text, file="in.tre", first_number=1):
    return read_bytes(text if isinstance(text, bytes) else text.encode(), file, first_number)


def only(text):
    (tree,) = read(text).trees
    return tree


def shape(tree):
    """The tree's taxa in brackets, with nothing else."""
    parts = list(tree.taxon)
    for node in reversed(range(len(parts))):
        if parts[node] is None:
            parts[node] = "(" + ",".join(parts[child] for child in tree.children[node]) + ")"
    return parts[0]


def given(column):
    return [value for value in column if value is not None]


def content(tree):
    return tree.parent, tree.taxon, tree.length, tree.support, tree.support_text, tree.rooted


def nexus(body):
    return f"#NEXUS\nbegin trees;\n{body}\nend;\n"


def phyloxml(*trees):
    return f'<?xml version="1.0"?>\n<phyloxml xmlns="http://www.phyloxml.org">{"".join(trees)}</phyloxml>'


def nexml(nodes, edges, otus=""):
    links = "".join(
        f'<edge id="e{b}" source="{a}" target="{b}" length="{n}"/>' for n, (a, b) in enumerate(edges)
    )
    return (
        '<nex:nexml xmlns:nex="http://www.nexml.org/2009" xmlns="http://www.nexml.org/2009">'
        f'<otus>{otus}</otus><trees><tree id="t1" label="first">{nodes}{links}</tree></trees></nex:nexml>'
    )
