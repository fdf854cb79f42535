"""Curves and crossing counts in exact fractions, sharing no code or method with the package.

A polynomial is an object array of rising power coefficients.
"""

from fractions import Fraction
from itertools import pairwise
from math import comb

import numpy as np
from numpy.polynomial import polynomial as poly


def fractions(values):
    return np.frompyfunc(Fraction, 1, 1)(np.array(values, dtype=object))


def times(*factors):
    product = fractions([1])
    for factor in factors:
        product = np.convolve(product, fractions(factor))
    return product


def total(terms):
    result = fractions([0])
    for term in terms:
        result = poly.polyadd(result, term)
    return result


def solve(matrix, right):
    rows = fractions([[*row, value] for row, value in zip(matrix, right)])
    for k in range(len(rows)):
        pivot = next(i for i in range(k, len(rows)) if rows[i, k])
        rows[[k, pivot]] = rows[[pivot, k]]
        row = rows[k] / rows[k, k]
        rows = rows - np.outer(rows[:, k], row)
        rows[k] = row
    return rows[:, -1]


# Each scheme maps one number per point to its pieces: (polynomial, first s, last s).


def linear(values):
    return [(fractions([a, b - a]), 0, 1) for a, b in pairwise(values)]


def lagrange(values, t):
    terms = (
        value * times(*([Fraction(-u, own - u), Fraction(1, own - u)] for u in t if u != own))
        for value, own in zip(values, t)
    )
    return [(total(terms), t[0], t[-1])]


def hermite(values, slopes, t):
    return [
        (
            fractions([a, m, (3 * (b - a) / h - 2 * m - n) / h, (m + n - 2 * (b - a) / h) / h**2]),
            0,
            h,
        )
        for (a, b), (m, n), h in zip(
            pairwise(values), pairwise(slopes), fractions(np.diff(t).tolist())
        )
    ]


def cubic_spline(values, t, closed):
    """Natural or periodic, from the second derivatives at the knots."""
    h = fractions(np.diff(t).tolist())
    secant, count = np.diff(values) / h, len(t) - closed
    matrix, right = fractions(np.zeros((count, count), dtype=int).tolist()), [0] * count
    for k in range(count):
        if not closed and k in (0, count - 1):
            matrix[k, k] = 1
            continue
        for column, entry in ((k - 1, h[k - 1]), (k, 2 * (h[k - 1] + h[k])), (k + 1, h[k])):
            matrix[k, column % count] += entry
        right[k] = 6 * (secant[k] - secant[k - 1])
    bends = solve(matrix, right)
    return [
        (fractions([a, slope - w * (2 * m + n) / 6, m / 2, (n - m) / (6 * w)]), 0, w)
        for a, slope, w, m, n in zip(values, secant, h, bends, np.roll(bends, -1))
    ]


def bezier(values):
    n = len(values) - 1
    powers = [
        comb(n, k) * sum((-1) ** (k - i) * comb(k, i) * values[i] for i in range(k + 1))
        for k in range(n + 1)
    ]
    return [(fractions(powers), 0, 1)]


def bspline(values, knots, degree):
    """By the recurrence of Cox and de Boor."""

    def function(i, order, span):
        if not i <= span <= i + order:
            return fractions([0])
        if order == 0:
            return fractions([1])
        ramps = ((i, knots[i], knots[i + order]), (i + 1, knots[i + order + 1], knots[i + 1]))
        return total(
            times([-zero, 1], function(j, order - 1, span)) / (one - zero)
            for j, zero, one in ramps
            if one != zero
        )

    return [
        (total(v * function(i, degree, k) for i, v in enumerate(values)), knots[k], knots[k + 1])
        for k in range(degree, len(values))
        if knots[k] < knots[k + 1]
    ]


def value(polynomial, s):
    return sum(c * Fraction(s) ** k for k, c in enumerate(polynomial))


def _sign(number):
    return (number > 0) - (number < 0)


def _inner_roots(polynomial, low, high):
    """How many distinct roots, and how many of odd multiplicity, by Sturm's theorem."""
    counts = []
    while len(polynomial) > 1:
        chain = [polynomial, polynomial[1:] * range(1, len(polynomial))]
        while len(chain[-1]) > 1 and any(rest := poly.polydiv(*chain[-2:])[1]):
            chain.append(-rest / abs(rest[-1]))
        signs = [[s for p in chain if (s := _sign(value(p, end)))] for end in (low, high)]
        changes = [sum(a != b for a, b in pairwise(row)) for row in signs]
        counts.append(changes[0] - changes[1])
        polynomial = chain[-1]
    return sum(counts[:1]), sum(counts[::2]) - sum(counts[1::2])


def contacts(pieces, closed):
    """Crossings and touches of the height with these pieces."""
    sides, crossings, touches = [], 0, 0
    for polynomial, low, high in pieces:
        if not any(polynomial):
            sides.append(0)
            continue
        ends = [_sign(value(polynomial, end)) for end in (low, high)]
        polynomial = poly.polyadd(polynomial, fractions([0]))
        for end, factor in ((low, [-low, 1]), (high, [high, -1])):
            while not value(polynomial, end):
                polynomial = poly.polydiv(polynomial, fractions(factor))[0]
        distinct, odd = _inner_roots(polynomial, low, high)
        crossings, touches = crossings + odd, touches + distinct - odd
        sides += [ends[0], *(_sign(value(polynomial, end)) for end in (low, high)), ends[1]]
    if not any(sides):
        return 0, 1
    if closed:
        start = next(k for k, side in enumerate(sides) if side)
        sides = sides[start:] + sides[: start + 1]
    touches += (sides[0] == 0) + (sides[-1] == 0)
    for a, b in pairwise(k for k, side in enumerate(sides) if side):
        if b > a + 1:
            crossings, touches = (
                crossings + (sides[a] != sides[b]),
                touches + (sides[a] == sides[b]),
            )
    return crossings, touches
