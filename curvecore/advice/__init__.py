"""Which curve for a table of y against x, how sure that is, and where to measure next.

`survey` looks at the points, `search` runs trials of candidates, `choice` picks one, `band` says
how sure it is, and `reason` puts it in words.
"""

from curvecore.advice.adviser import Advice, advise, advise_shape
from curvecore.advice.output import advice_json, advice_text

__all__ = ["Advice", "advice_json", "advice_text", "advise", "advise_shape"]
