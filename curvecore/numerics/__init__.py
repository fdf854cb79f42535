"""Algebra and solvers that know nothing of curves: arrays in, arrays out.

Read `bernstein` first, since every curve rests on it, and then `bspline`. For typed text start at
`formula`, which leads through `tokens`, `parser`, `syntax` and `evaluation`. `approximate` turns
any function into Bézier pieces.
"""
