"""Curves from a picture of a graph. Read `tracing` first.

picture → `frames` → three corners → `calibration` ──────────────┐
                          ↓                                      ↓
clicks → `tracing`: `grid` → `ink` → `walk` → `route` → `centring` → `thinning` → Shape
"""
