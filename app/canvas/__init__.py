"""The main canvas: what can be grabbed on it, and what dragging does.

Read `canvas`, then `editor`. Each `*_editor` that subclasses it serves one kind of item or tool,
and the `*_grips` are the drags that editors hand out.
"""
