"""Graphs in PDFs and pictures: choosing one, tracing it, and showing it behind the curves."""
