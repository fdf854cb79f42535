"""Loose lines, arcs and splines joined into outlines where their ends meet."""

import numpy as np

from curvecore.formats.segments import Segment, Subpath

# Ends meet if the gap is small beside both the layer and the smaller of the two parts.
_OF_THE_LAYER, _OF_A_PART = 1e-5, 1e-3
_NEIGHBOURS = 6


def joined_subpaths(parts: list[Subpath]) -> list[tuple[int, Subpath]]:
    """Each outline with the index of its earliest part, whose direction it keeps."""
    loose = [at for at, part in enumerate(parts) if not part.closed]
    found = [(at, _sealed(part.segments, True)) for at, part in enumerate(parts) if part.closed]
    chains = [parts[at].segments for at in loose]
    partner, used = _partners(chains), set[int]()

    def follow(end: int) -> list[Segment]:
        """All that lies beyond an end, leading away from it."""
        segments: list[Segment] = []
        while end in partner and partner[end] // 2 not in used:
            chain, side = divmod(partner[end], 2)
            used.add(chain)
            segments += chains[chain] if side == 0 else _backwards(chains[chain])
            end = 2 * chain + 1 - side
        return segments

    for chain, at in enumerate(loose):
        if chain not in used:
            used.add(chain)
            ahead, behind = follow(2 * chain + 1), follow(2 * chain)
            # If its start has a partner and yet leads nowhere new, the way ahead came round to it.
            closed = 2 * chain in partner and not behind
            found.append((at, _sealed(_backwards(behind) + chains[chain] + ahead, closed)))
    return sorted(found, key=lambda entry: entry[0])


def _backwards(segments: list[Segment]) -> list[Segment]:
    return [segment.reversed() for segment in reversed(segments)]


def _sealed(segments: list[Segment], closed: bool) -> Subpath:
    """Each segment made to end exactly where the next one starts."""
    following = segments[1:] + segments[:1] if closed else segments[1:]
    sealed = [
        Segment((*segment.points[:-1], after.points[0]), segment.weight)
        for segment, after in zip(segments, following)
    ]
    return Subpath(sealed + segments[len(sealed) :], closed)


def _partners(chains: list[list[Segment]]) -> dict[int, int]:
    """Which end meets which. Chain k starts at end 2k and stops at end 2k + 1."""
    if not chains:
        return {}
    from scipy.spatial import KDTree

    ends = np.array([(chain[0].points[0], chain[-1].points[-1]) for chain in chains]).ravel()
    sizes = [
        max(abs(point - chain[0].points[0]) for segment in chain for point in segment.points)
        for chain in chains
    ]
    plane = np.column_stack([ends.real, ends.imag])
    extent = max(np.ptp(plane, axis=0).max(), *sizes)
    reach = np.repeat(np.minimum(_OF_A_PART * np.array(sizes), _OF_THE_LAYER * extent), 2)
    gaps, nearest = KDTree(plane).query(plane, min(_NEIGHBOURS, len(ends)))
    others = np.asarray(nearest)
    one, rank = np.nonzero(gaps <= np.minimum(reach[:, None], reach[others]))
    pairs = [pair for pair in zip(one.tolist(), others[one, rank].tolist()) if pair[0] != pair[1]]
    spurs = _spurs(pairs, len(ends))

    def unlikeliness(pair: tuple[int, int]) -> tuple[bool, int]:
        """Where more than two ends meet, loops come first, then parts that were drawn in turn."""
        first, second = pair[0] // 2, pair[1] // 2
        return first in spurs or second in spurs, abs(first - second)

    partner: dict[int, int] = {}
    for end, other in sorted(pairs, key=unlikeliness):
        if end not in partner and other not in partner:
            partner[end], partner[other] = other, end
    return partner


def _spurs(pairs: list[tuple[int, int]], count: int) -> set[int]:
    """The chains that lead only to a free end, and so are part of no loop."""
    meets: list[set[int]] = [set() for _ in range(count)]
    for end, other in pairs:
        meets[end].add(other)
        meets[other].add(end)
    spurs, free = set[int](), [end for end in range(count) if not meets[end]]
    while free:
        chain = free.pop() // 2
        spurs.add(chain)
        for end in (2 * chain, 2 * chain + 1):
            while meets[end]:
                other = meets[end].pop()
                meets[other].discard(end)
                if not meets[other]:
                    free.append(other)
    return spurs
