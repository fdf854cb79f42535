"""Measurements of curves, each written once on the Bézier form."""
