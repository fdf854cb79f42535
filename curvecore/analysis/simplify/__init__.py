"""A curve as few cubic pieces, within a tolerance.

fewest      the function itself
stretches   where the source has corners and straight parts
trace       the source as a fine polyline, measured by arc length
chains      fitting short G1 chains of cubics to the trace, many at once
bound       a proven limit on the distance between a cubic and the trace
search      choosing how many pieces there are, and where
refit       the nearest single cubic, for deleting a node of an outline
"""
