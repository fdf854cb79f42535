"""Reading and writing files.

`opening` decides what a file is, and `record` holds a document's keys and versions. For the way
out, read `format` and `export`; `registry` lists the formats, of which the large ones are folders.
"""
