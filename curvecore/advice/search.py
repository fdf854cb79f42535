"""Which candidates are tried. The more points there are, the fewer can be afforded."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from curvecore.advice import candidates, splines
from curvecore.advice.candidates import AKIMA, LAGRANGE, LINEAR, NATURAL, NOT_A_KNOT, PCHIP
from curvecore.advice.choice import CurveWishes, cost, is_formula
from curvecore.advice.digits import FARTHEST, FEWEST_TO_SMOOTH, TableRounding
from curvecore.advice.leftovers import Noise
from curvecore.advice.survey import SpaceView, Survey
from curvecore.advice.trial import Trial
from curvecore.arrays import Indices
from curvecore.errors import CurveError
from curvecore.progress import report
from curvecore.schemes.gaussian_process.kernels import KERNELS
from curvecore.schemes.gaussian_process.sites import MOST_SITES
from curvecore.schemes.space import SPACE

# Numbers of sites. Up to the first, everything is tried in every space.
_FEW = 60
_MANY = 220
_VERY_MANY = 5000
# A table that a spline follows with no more knots than this has no sharp detail.
_SMOOTH_KNOTS = 32
# The kernel by which the spaces are ranked, where not all can be tried in each.
_FIRST_KERNEL = "matern-5/2"
# A mean leave-one-out error, as a share of the range of y, that shows polynomials to be closing in.
_CONVERGING = 0.03
# Among many points, a fit that misses by this many times the best fit's error lacks something.
_LACKING = 2
# In standard deviations. It is below the limit that rejects a curve, as a knot costs little.
_WORTH_A_KNOT = 4.8


@dataclass(eq=False)
class CandidateSearch:
    """The trials so far. Those in `lacking` leave more of many points than noise."""

    survey: Survey
    wishes: CurveWishes
    trials: list[Trial] = field(default_factory=list)
    lacking: set[Trial] = field(default_factory=set)
    rounding: TableRounding | None = None

    def run(self) -> None:
        survey, count = self.survey, len(self.survey)
        views = [SpaceView(survey, space) for space in survey.spaces]
        # Neighbours far from zero can share a logarithm.
        views = [view for view in views if (np.diff(view.x) > 0).all()]
        for view in views:
            self._add(candidates.polynomials(view), progress=0.1)
            if count <= _VERY_MANY or view is views[0]:
                self._add(candidates.interpolant(view, LINEAR), progress=0.1)
                self._add(candidates.interpolant(view, PCHIP), progress=0.1)
        if count > _VERY_MANY:
            plain, best = views[0], self._best_first(views)[0]
            views = [plain] if best is plain else [plain, best]
        for view in views:
            self._other_interpolants(view)
        self.rounding = self._rounding()
        if self.rounding is not None:
            self._through_rounding(self._best_first(views)[0], self.rounding)
        noise = Noise.of(survey) if count > _MANY else None
        may_smooth = not self.wishes.exact
        if self.wishes.exact is None and noise is not None and noise.is_absent:
            may_smooth = survey.known_noise is not None
        knots = None
        if noise is not None and may_smooth:
            knots = self._splines(self._best_first(views)[0], noise)
        elif may_smooth and survey.pinned.any() and count > 3:
            # It stands in for the processes, which take no pins.
            for view in views:
                self._add(splines.smoothing_spline(view), progress=0.5)
        # A process has one length throughout, which does not suit sharp detail among many points.
        if 3 < count <= MOST_SITES or (knots is not None and len(knots) <= _SMOOTH_KNOTS):
            self._processes(views)
        self._monotone_splines(self._best_first(views)[0], knots)
        if noise is not None:
            self._look_at_leftovers(noise)

    def _add(self, trials: Iterable[Trial], progress: float) -> None:
        report("Trying curves", progress)
        try:
            self.trials += [trial for trial in trials if trial.is_sound]
        except (CurveError, np.linalg.LinAlgError):
            # A scheme that cannot take these points is simply no candidate.
            return

    def _best_first(self, views: list[SpaceView], family: str | None = None) -> list[SpaceView]:
        def least_cost(view: SpaceView) -> float:
            tried = [t for t in self.trials if family in (None, t.kind.family)]
            return min((cost(t) for t in tried if t.space == view.space), default=np.inf)

        return sorted(views, key=least_cost)

    def _rounding(self) -> TableRounding | None:
        """Round numbers are no sign of rounding if they are exact, and noise would swamp it."""
        survey = self.survey
        if self.wishes.exact or survey.has_noise or survey.is_broken_line:
            return None
        return None if any(map(is_formula, self.trials)) else TableRounding.of(survey)

    def _through_rounding(self, view: SpaceView, rounding: TableRounding) -> None:
        """Splines that smooth the rounding away, if it is most of what the curves miss by."""
        if len(self.survey) < FEWEST_TO_SMOOTH or not any(map(rounding.explains, self.trials)):
            return
        needed = splines.needed_knots(view, lambda left: np.abs(left) > FARTHEST * rounding.steps)
        for knots in splines.even_knots(len(self.survey), needed):
            self._add(splines.fitted_spline(view, knots, self.wishes.direction), progress=0.4)

    def _other_interpolants(self, view: SpaceView) -> None:
        count = len(self.survey)
        kinds = [NOT_A_KNOT, NATURAL, AKIMA]
        if count > _VERY_MANY:
            kinds = [NATURAL] if self.survey.needs_a_fit else [NOT_A_KNOT]
        elif self.survey.has_straight_runs and view.space == SPACE.default:
            kinds.append(candidates.PLAIN_AKIMA)
        # Lagrange's leave-one-out errors are multiples of one number, which can be small by luck.
        if 4 < count <= candidates.HIGHEST_DEGREE + 1 and self._polynomials_converge(view):
            kinds.append(LAGRANGE)
        for kind in kinds:
            self._add(candidates.interpolant(view, kind), progress=0.3)

    def _polynomials_converge(self, view: SpaceView) -> bool:
        """Whether one of the two highest degrees that were tried predicts the points well."""
        tried = [t for t in self.trials if t.space == view.space and t.kind.degree is not None]
        return any(t.score <= _CONVERGING for t in tried if t.freedom >= len(self.survey) - 3)

    def _processes(self, views: list[SpaceView]) -> None:
        count, kernels = len(self.survey), list(KERNELS)
        if count > _FEW:
            views = self._best_first(views)[: 1 if count > _VERY_MANY else 2]
            for view in views:
                self._process(view, [_FIRST_KERNEL])
            views = self._best_first(views, "process")[:1]
            kernels = kernels[-1:] if count > _VERY_MANY else kernels
            kernels = [kernel for kernel in kernels if kernel != _FIRST_KERNEL]
        for view in views:
            self._process(view, kernels)

    def _process(self, view: SpaceView, kernels: list[str]) -> None:
        survey, exact = self.survey, self.wishes.exact
        # A process takes no pins, so it holds them only by meeting every row.
        if survey.pinned.any() and survey.repeats_differ:
            return
        for kernel in kernels:
            if exact or survey.pinned.any():
                self._add(candidates.process(view, kernel, 0.0), progress=0.6)
                continue
            before = len(self.trials)
            self._add(candidates.process(view, kernel, None), progress=0.6)
            smooths = any(trial.smooths for trial in self.trials[before:])
            if exact is False and not smooths:
                # The user knows of noise that the points do not prove.
                noise = candidates.most_noise(view, kernel)
                self._add(candidates.process(view, kernel, noise), progress=0.6)
            elif smooths and len(survey) <= _FEW and not survey.has_noise:
                # Few points can pass for noisy when they are not, so the exact curve runs too.
                self._add(candidates.process(view, kernel, 0.0), progress=0.6)

    def _splines(self, view: SpaceView, noise: Noise) -> Indices:
        """Returns the sites at which a spline needs knots."""
        knots = splines.needed_knots(view, lambda left: noise.unexplained(left, _WORTH_A_KNOT))
        self._add(splines.fitted_spline(view, knots), progress=0.5)
        self._look_at_leftovers(noise)
        all_lack = all(trial in self.lacking for trial in self.trials if trial.smooths)
        if all_lack or len(self.survey) <= _VERY_MANY:
            self._add(splines.smoothing_spline(view), progress=0.5)
        return knots

    def _monotone_splines(self, view: SpaceView, needed: Indices | None) -> None:
        survey, wishes = self.survey, self.wishes
        if not wishes.direction or wishes.exact:
            return
        pchip_will_do = survey.direction and not survey.needs_a_fit and not survey.has_noise
        if wishes.exact is False or not pchip_will_do:
            for knots in splines.even_knots(len(survey), needed):
                self._add(splines.fitted_spline(view, knots, wishes.direction), progress=0.9)

    def _look_at_leftovers(self, noise: Noise) -> None:
        least = min((trial.score for trial in self.trials if trial.smooths), default=0.0)
        for trial in self.trials:
            if trial.smooths and trial not in self.lacking:
                report("Looking for what a curve leaves out")
                if trial.score > _LACKING * least or noise.unexplained(trial.residuals).any():
                    self.lacking.add(trial)
