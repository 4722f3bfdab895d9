"""One nested family of sets over all items, among which fitting looks for its groups.

It is one of the trees, with the items that it lacks grafted on and its polytomies resolved, both as the other
trees suggest. It only proposes: it is never drawn, and nothing is taken from it on trust.
"""

import heapq
from itertools import pairwise

import numpy as np

from .._tree import Ints, preorder
from .forest import Forest, Frame


def guide(forest: Forest, first: int) -> Frame:
    others = sorted((f for f in forest.frames if f is not forest.frames[first]), key=lambda f: -f.count)
    frame = forest.frames[first]
    for other in others:
        if (frame.place[other.items] < 0).any():
            frame = _grafted(frame, other)
    for other in others:
        frame = _resolved(frame, other)
    return _paired(frame, forest.weight)


class _Draft:
    """A tree as lists of children, to which forks can be added."""

    def __init__(self, frame: Frame) -> None:
        self.children: list[list[int]] = [[] for _ in frame.start]
        for node, parent in enumerate(frame.parent[1:].tolist(), 1):
            self.children[parent].append(node)
        self.item = dict(zip(frame.leaves.tolist(), frame.items.tolist(), strict=True))
        self.total = len(frame.place)

    def fork(self, children: list[int]) -> int:
        self.children.append(children)
        return len(self.children) - 1

    def frame(self) -> Frame:
        nodes, parent = preorder(0, self.children.__getitem__)
        size = [0 if self.children[node] else 1 for node in nodes]
        start = np.cumsum(size) - size
        for at in range(len(nodes) - 1, 0, -1):
            size[parent[at]] += size[at]
        items = np.array([self.item[node] for node in nodes if not self.children[node]])
        return Frame((start, start + size), items, self.total)


def _grafted(frame: Frame, other: Frame) -> Frame:
    """Hang each clade of `other` that has only new items beside the clade of its nearest known ones."""
    known = frame.place >= 0
    count = other.totals(known)
    new = np.flatnonzero((count == 0) & (count[other.parent] > 0))
    places = np.flatnonzero(known[other.items])
    if len(places):
        first = places[np.searchsorted(places, other.start[other.parent[new]])]
        last = places[np.searchsorted(places, other.stop[other.parent[new]]) - 1]
        hosts = frame.meeting(frame.place[other.items[first]], frame.place[other.items[last]])
    else:
        new = hosts = np.zeros(1, dtype=np.int64)
    draft, stock, offset = _Draft(frame), _Draft(other), len(frame.start)
    draft.children += [[child + offset for child in children] for children in stock.children]
    draft.item |= {node + offset: item for node, item in stock.item.items()}
    for at in np.argsort(-other.depth[new], kind="stable").tolist():
        host = int(hosts[at])
        below = draft.fork(draft.children[host])
        if host in draft.item:
            draft.item[below] = draft.item.pop(host)
        draft.children[host] = [below, int(new[at]) + offset]
    return draft.frame()


def _polytomies(frame: Frame) -> list[int]:
    forks: list[int] = np.flatnonzero(np.bincount(frame.parent[1:]) > 2).tolist()
    return forks


def _resolved(frame: Frame, other: Frame) -> Frame:
    """Join the children of each polytomy as `other` joins an item from the middle of each."""
    if not (forks := _polytomies(frame)):
        return frame
    draft = _Draft(frame)
    there = other.place[frame.items]
    places = {}
    for fork in forks:
        spots = ((there[frame.start[child] : frame.stop[child]], child) for child in draft.children[fork])
        places[fork] = sorted((_middle(spot), child) for spot, child in spots)
    pairs = [(a, b) for own in places.values() for (a, _), (b, _) in pairwise(own) if a >= 0]
    depths = iter(other.depth[other.meeting(*np.array(pairs, dtype=np.int64).reshape(-1, 2).T)].tolist())
    for fork, own in places.items():
        if known := [child for place, child in own if place >= 0]:
            top = _nested(draft, known, [next(depths) for _ in known[1:]])
            draft.children[fork] = [top, *(child for place, child in own if place < 0)]
    return draft.frame()


def _middle(places: Ints) -> int:
    if len(places) == 1:
        return int(places[0])
    known = np.sort(places[places >= 0])
    return int(known[len(known) // 2]) if len(known) else -1


def _nested(draft: _Draft, nodes: list[int], depths: list[int]) -> int:
    """Return a tree on these nodes, in which each parts from the next at the given depth."""
    open_forks: list[tuple[int, list[int]]] = []
    last = nodes[0]
    for depth, node in zip([*depths, -1], [*nodes[1:], -1], strict=True):
        while open_forks and open_forks[-1][0] > depth:
            last = draft.fork([*open_forks.pop()[1], last])
        if depth >= 0:
            if not open_forks or open_forks[-1][0] < depth:
                open_forks.append((depth, []))
            open_forks[-1][1].append(last)
            last = node
    return last


def _paired(frame: Frame, weight: Ints) -> Frame:
    """Resolve what no tree does, by joining the two lightest children again and again."""
    if not (forks := _polytomies(frame)):
        return frame
    draft, weights = _Draft(frame), frame.totals(weight).tolist()
    for fork in forks:
        heap = sorted((weights[child], child) for child in draft.children[fork])
        while len(heap) > 2:
            (light, one), (heavy, other) = heapq.heappop(heap), heapq.heappop(heap)
            heapq.heappush(heap, (light + heavy, draft.fork([one, other])))
        draft.children[fork] = [child for _, child in heap]
    return draft.frame()
