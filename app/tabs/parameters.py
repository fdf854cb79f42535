"""One table of what the fit of each series has found."""

from typing import Any

from curvecore.document.choices import chosen_index
from curvecore.reports.fit_summary import FitRow, fit_table

from ..session import Session
from ..sidebar.fit_results import error_entry, value_entry
from ..widgets.basics import button, column, label, row
from ..widgets.tables import ResultTable
from .tab import Tab


class ParametersTab(Tab):
    @staticmethod
    def suits(session: Session) -> bool:
        return len(session.series) > 1

    def build(self) -> None:
        self._shown: list[Any] = []
        self.table = ResultTable("Parameters of every series", "Ctrl+C copies it, with every digit")
        self.table.chosen.connect(lambda owner: self.session.select(item=owner))
        self.hint = label("Choose a formula for all series to set its parameters side by side.")
        copy = button("Copy", "Copy the table, with every digit", self.table.copy)
        self.setLayout(row((column(self.hint, (self.table, 1)), 1), column(copy, None), margin=6))

    def refresh(self) -> None:
        lives = {at: self.session.live_shapes[at] for at in self.session.series}
        if list(lives.values()) == self._shown:
            return
        self._shown = list(lives.values())
        found: dict[int, dict[str, FitRow]] = {}
        problems: dict[int, str] = {}
        for at, live in lives.items():
            index = chosen_index(live.shape)
            curve = None if index is None else live.curves[index]
            rows = fit_table(live.shape, curve.curve) if curve and curve.parts else []
            found[at] = {each.name: each for each in rows}
            problems[at] = f"⚠ {curve.problem}" if curve and curve.problem else ""
        # For each term, whether it has errors. The longest list comes first, and sets the order.
        terms: dict[str, bool] = {}
        for own in sorted(found.values(), key=len, reverse=True):
            for name, each in own.items():
                terms[name] = terms.get(name, False) or each.error is not None
        headers = [("Series", "The series that are shown")]
        for name, with_errors in terms.items():
            headers.append((name, "As fitted to each series"))
            if with_errors:
                headers.append((f"error of {name}", "Its standard error"))
        table = []
        for at, live in lives.items():
            entries = (
                [(problems[at], None)] if problems[at] and terms else _entries(found[at], terms)
            )
            table.append((at, live.shape.color, [(live.shape.name, None), *entries]))
        self.table.fill(headers, table)
        self.hint.setVisible(not any(terms.values()))


def _entries(own: dict[str, FitRow], terms: dict[str, bool]) -> list[tuple[str, Any]]:
    entries: list[tuple[str, Any]] = []
    for name, with_errors in terms.items():
        entries.append(value_entry(own[name]) if name in own else ("", None))
        if with_errors:
            entries.append(error_entry(own[name]) if name in own else ("", None))
    return entries
