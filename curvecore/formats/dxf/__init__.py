"""DXF, for CAD.

In: `reader` leads through `records`, `sections`, `entities` and `joining`. Out: `formats` chooses
what to write, and `writer` writes it.
"""
