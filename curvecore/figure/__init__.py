"""Pictures as plain values, which the window paints and the exporters write."""
