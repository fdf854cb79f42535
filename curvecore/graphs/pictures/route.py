"""Joining clicks by the cheapest path through ink (Dijkstra's algorithm)."""

from itertools import pairwise

import numpy as np

from curvecore.arrays import Array, norm
from curvecore.graphs.pictures.pixels import sample
from curvecore.graphs.pictures.walk import GAP, HIDDEN, Terrain
from curvecore.numerics.polylines import resampled

# Bare paper is crossed on a lattice this many pixels apart, which keeps the network small.
LATTICE = 5
# The price of a pixel along a walk, against 1 on other ink. Walks keep their heading through
# crossings, where the shortest way would change to another curve.
WALKED = 0.4
# How much dearer a pixel is for each step's earnings that it falls short of full ink.
BARE = 4.0
# Pixels that earn more than this are in the network: ink, and grid lines that may hide it.
INKED = -2 * HIDDEN


def route(
    terrain: Terrain, through: Array, ends: Array, walks: list[Array]
) -> tuple[Array, list[int]]:
    """A path through all the clicks, and their order on it. `ends` are numbered after `through`."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial import KDTree

    clicks = np.vstack([through, ends])
    earnings = terrain.earnings
    height, width = earnings.shape
    walked = np.vstack([resampled(walk) for walk in walks])
    inked = np.argwhere(earnings > INKED)[:, ::-1]
    lattice = np.mgrid[0:width:LATTICE, 0:height:LATTICE].reshape(2, -1).T
    nodes = np.vstack([clicks, walked, inked, lattice])
    prices = 1 + BARE * (1 - np.minimum(sample(earnings, nodes), 1))
    prices[len(clicks) : len(clicks) + len(walked)] = WALKED
    prices[-len(lattice) :] = 1 + BARE * (1 + GAP)
    fine = len(nodes) - len(lattice)
    near = KDTree(nodes[:fine]).query_pairs(1.5, output_type="ndarray")
    coarse = KDTree(lattice)
    across = coarse.query_pairs(1.5 * LATTICE, output_type="ndarray") + fine
    onto = np.column_stack([np.arange(fine), coarse.query(nodes[:fine])[1] + fine])
    a, b = np.vstack([near, across, onto]).T
    # A length of zero would be read as no edge.
    costs = (norm(nodes[a] - nodes[b]) + 1e-6) * (prices[a] + prices[b]) / 2
    network = csr_array((costs, (a, b)), shape=(len(nodes),) * 2)
    distances, previous = dijkstra(
        network, directed=False, indices=np.arange(len(clicks)), return_predecessors=True
    )
    order = _in_order(distances[:, : len(clicks)], len(through))
    path = [order[0]]
    for _, target in pairwise(order):
        while path[-1] != target:
            path.append(previous[target, path[-1]])
    # Bare paper is crossed in a straight line, not by the lattice's zigzag.
    return nodes[[node for node in path if node < fine]], order


def _in_order(distances: Array, through: int) -> list[int]:
    """Clicks in their order along the curve, by cheapest insertion. The ends stay outermost."""
    ends = list(range(through, len(distances)))
    order = ends.copy()
    for click in range(through):
        slots = range(1 if ends else 0, len(order) + (len(ends) < 2))
        options = [[*order[:slot], click, *order[slot:]] for slot in slots]
        order = min(options, key=lambda option: distances[option[:-1], option[1:]].sum())
    return order
