"""Pictures as plain values, which the window paints and the exporters write.

Read `marks` and `viewport` first: what a figure holds, and where it lies. `shapes` turns a shape
into marks, `layout` adds the axes and the legend, and `picking` finds what is under the pointer.
"""
