"""The solvers behind the fitting schemes.

Read `data` for what a fit sees and `result` for what it reports. `linear` solves least squares in
any basis, which `polynomials`, `splines` or `formulas` supplies. `nonlinear` fits typed models.
"""
