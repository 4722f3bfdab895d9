"""Files of made-up trees, as large as one likes."""

import random
from itertools import accumulate

from tests.trees import random_tree, taxa

MEAN_BRANCH = 1.5  # in coalescent units; about half of the genes then have a typical branch


def species_tree(rng, size):
    """Return the forks as pairs of nodes, from the taxa up, and the length above each node."""
    tops, forks = list(range(size)), []
    while len(tops) > 1:
        forks.append([tops.pop(rng.randrange(len(tops))) for _ in range(2)])
        tops.append(size + len(forks) - 1)
    return forks, [rng.expovariate(1 / MEAN_BRANCH) for _ in range(2 * size - 2)] + [float("inf")]


def species_newick(forks):
    texts = [f"taxon{number}" for number in range(len(forks) + 1)]
    for one, other in forks:
        texts.append(f"({texts[one]},{texts[other]})")
    return unrooted(texts[-1])


def unrooted(text):
    """Dissolve a fork below the root, as programs write trees. IQ-TREE would count a root as a taxon."""
    start = text.index("(", 1)
    depths = accumulate((letter == "(") - (letter == ")") for letter in text[start:])
    end = start + next(at for at, depth in enumerate(depths) if not depth)
    return text[:start] + text[start + 1 : end] + text[end + 1 :].lstrip("0123456789.:") + ";\n"


def gene_newick(rng, forks, lengths, missing, individuals, kept=0):
    """Draw a gene from the multispecies coalescent, with made-up lengths and supports.

    The first `kept` species are never missing.
    """
    endings = [f"_{own}" for own in range(individuals)] if individuals > 1 else [""]
    lineages = [
        [f"taxon{number}{ending}" for ending in endings if rng.random() >= missing or number < kept]
        for number in range(len(forks) + 1)
    ]
    for one, other in forks:
        own, left = lineages[one] + lineages[other], lengths[len(lineages)]
        while len(own) > 1 and (left := left - rng.expovariate(len(own) * (len(own) - 1) / 2)) > 0:
            pair = (f"{own.pop(rng.randrange(len(own)))}:{rng.uniform(0.001, 0.1):.6f}" for _ in range(2))
            own.append(f"({','.join(pair)}){rng.randint(20, 100)}")
        lineages.append(own)
    return unrooted(lineages[-1][0].rstrip("0123456789"))


def written(path, trees):
    with path.open("w") as file:
        file.writelines(trees)
    return path


def genes(folder, count, size, missing=0.0, individuals=1, files=1, paralogues=0.0):
    """Return the file of a species tree, and files of `count` genes each.

    The share `paralogues` of them are families: a duplication at the root, with half of one copy lost.
    """
    rng = random.Random(1)
    forks, lengths = species_tree(rng, size)

    def gene():
        text = gene_newick(rng, forks, lengths, missing, individuals)
        if paralogues and rng.random() < paralogues:
            return f"({gene_newick(rng, forks, lengths, 0.5, 1, 3)[:-2]},{text[1:]}"
        return text

    species = written(folder / "species.nwk", [species_newick(forks)])
    return [
        species,
        *(written(folder / f"genes{n}.nwk", (gene() for _ in range(count))) for n in range(files)),
    ]


def species_map(folder, size, individuals):
    lines = (f"taxon{n}_{own}\ttaxon{n}\n" for n in range(size) for own in range(individuals))
    return written(folder / "species.tsv", lines)


def positions(folder, count):
    lines = (f"chr{n * 20 // count + 1}\t{n * 1000 + 1}\t{n * 1000 + 1000}\n" for n in range(count))
    return written(folder / "positions.tsv", ["scaffold\tstart\tend\n", *lines])


def dated(folder, count, size):
    """Return two files of `count` trees of one topology. Single trees have intervals as MCMCtree's have."""
    rng = random.Random(0)
    tree = random_tree(rng, taxa(size))

    def newick():
        age, text = [0.0] * len(tree.parent), [taxon or "" for taxon in tree.taxon]
        for node in reversed(range(len(age))):
            if children := tree.children[node]:
                age[node] = max(age[child] for child in children) + rng.uniform(0.5, 1.5)
                inside = ",".join(f"{text[child]}:{age[node] - age[child]:.6f}" for child in children)
                interval = f"[&95%HPD={{{0.9 * age[node]:.4f},{1.1 * age[node]:.4f}}}]" if count == 1 else ""
                text[node] = f"({inside}){interval}"
        return f"{text[0]};\n"

    return [written(folder / f"{own}.nwk", (newick() for _ in range(count))) for own in "ab"]


def ladders(folder, size):
    """Return a ladder, and 10 genes with five of its taxa moved anywhere and a fifth missing."""
    rng, names = random.Random(1), taxa(size)

    def newick(names):
        return "(" * (len(names) - 1) + names[0] + "".join(f",{name})" for name in names[1:]) + ";\n"

    def gene():
        own = list(names)
        for _ in range(5):
            own.insert(rng.randrange(size), own.pop(rng.randrange(size)))
        return newick([name for name in own if rng.random() > 0.2])

    return [
        written(folder / "species.nwk", [newick(names)]),
        written(folder / "genes.nwk", (gene() for _ in range(10))),
    ]
