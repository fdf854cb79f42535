"""A curve as source code.

`recipe` and `pieces` decide how a curve is computed, in no language. `c`, `python` and the
spreadsheet each spell that out. `family` writes a function of two arguments in both languages.
"""
