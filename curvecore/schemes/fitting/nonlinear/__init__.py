"""Nonlinear least squares that needs no start values.

Read `fit` first. `request` poses a `problem` for each coordinate, `solve` runs one `descent` or the
whole `search`, and `coordinate` judges the answer.
"""
