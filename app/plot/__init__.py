"""The plot widget and the painting of figures."""
