"""Offering back the work that a crash left behind, and surviving an unexpected error."""

import sys
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from curvecore.errors import CurveError

from .documents import Files
from .journal import Journal, Orphan


class Recovery:
    def __init__(self, files: Files, journal: Journal) -> None:
        self.files, self.journal = files, journal
        self.session, self.notices = files.session, files.notices
        self.orphan: Orphan | None = None
        self._last_error = ""
        journal.file_stamp = lambda: files.stamp

    def offer(self) -> bool:
        """Show the newest orphaned journal, if there is one. Until it is answered, it stays."""
        self.orphan = orphan = self.orphan or self.journal.newest_orphan()
        if orphan is None:
            return False
        offers = {"Discard": ("Delete this unsaved work for good", self._discard)}
        try:
            when = datetime.fromtimestamp(orphan.path.stat().st_mtime)
            text = (
                f"Batten ended with unsaved work on “{orphan.read().title}” "
                f"({when:%Y-%m-%d %H:%M}). "
                "Restore it?"
            )
            offers = {"Restore": ("Open the recovered work", self._restore), **offers}
        except (CurveError, OSError) as problem:
            text = f"Unsaved work was found but cannot be read: {problem}"
        self.notices.post("recovery", text, offers)
        return True

    def _restore(self) -> None:
        if self.orphan is None or not self.files.may_discard():
            self.offer()
            return
        with self.session.reporting():
            work = self.orphan.read()
            path = Path(work.path) if work.path else None
            self.files.start(work.document, work.title, path, work.focus)
            # Save still asks first if something else has written the file since it was read.
            self.files.stamp = work.stamp
            self.session.sources += map(Path, work.sources)
            self.session.history.resetClean()
            # The old journal goes only once the new one holds the work.
            if self.journal.flush():
                self._discard()

    def _discard(self) -> None:
        if self.orphan is not None:
            self.orphan.discard()
        self.orphan = None
        self.offer()

    def release(self) -> None:
        if self.orphan is not None:
            self.orphan.lock.unlock()

    def survive(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """An exception hook. The document is a value that no failed edit can have half changed."""
        details = "".join(traceback.format_exception(kind, error, trace))
        # An error in painting would come again with the message's own repaint.
        if details == self._last_error and "error" in self.notices.texts:
            return
        self._last_error = details
        print(details, file=sys.stderr)
        self.journal.flush()
        self.notices.post(
            "error",
            f"⚠ Unexpected error ({kind.__name__}: {error}). Your document is intact.",
            {"Save as…": ("Save the document to a new file", self.files.save_as)},
        )
