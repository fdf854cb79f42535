"""Which curve for a table of y against x, how sure that is, and where to measure next.

Read `adviser` first: it takes these steps in turn.

survey, digits                  what the points show by themselves, and how they were rounded
search                          which `candidates` and `splines` to try; each gives a `trial`
leftovers                       whether a fit leaves more of a long table than noise
choice                          the one to advise, by the rules of `curvecore.reports.rules`
band                            how sure it is, and where to measure next
reason, output, applying        the advice as words, as text or JSON, and as a curve on a shape
"""
