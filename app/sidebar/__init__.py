"""The panel on the left: shapes, curves and their options.

Read `sidebar` first: it puts the `item_list` above a panel for the selected item. `shape_panel` is
the usual one, and gathers most of the others.
"""
