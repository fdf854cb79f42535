"""The main canvas: what can be grabbed on it, and what dragging does."""
