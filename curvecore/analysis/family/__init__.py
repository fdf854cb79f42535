"""The curves between the members of a family, such as a pump's at speeds that were not measured.

member      one table or curve, as a fine polyline
alignment   ways to say which x on one member answers to which on another
blend       the `Family`: aligned members, blended across their values
choice      choosing the alignment and the blend by leaving members out

`curvecore.reports.family` is the way in, since it also takes shapes.
"""
