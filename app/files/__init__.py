"""Opening, saving, exporting and recovering.

Read `documents` first for the way in and for saving, and `export_dialog` for the way out.
`journal` keeps unsaved work, which `recovery` offers back.
"""
