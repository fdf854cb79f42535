"""One module per scheme, the pieces that they share, and the registry.

Read `scheme` for what an entry declares, then `linear` for the shortest one. `build` checks the
options and hands a scheme its `nodes`. The solvers of the fits are in `fitting`.
"""
