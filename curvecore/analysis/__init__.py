"""Measurements of curves, each written once on the Bézier form.

Read `crossings` first, on which `all_lines` and `reading` build. `lookup` designs tables, and
`simplify` finds the fewest cubics.
"""
