"""The immutable document, the edits that make new ones, and the curves built from it."""
