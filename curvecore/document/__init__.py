"""The immutable document, and the edits that make new ones.

Read `document`, `shape` and `spec` first: they are the model. `edits` changes a shape's points and
curves, `transform` maps them, `operations` redescribes a curve, and `outline` edits by nodes.
"""
