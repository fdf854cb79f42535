"""Which named law a table follows.

`search` fits and ranks the laws of `schemes.named_laws`, and `output` puts the result in words.
"""
