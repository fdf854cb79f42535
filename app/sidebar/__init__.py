"""The panel on the left: shapes, curves and their options."""
