"""One module per scheme, the pieces that they share, and the registry."""
