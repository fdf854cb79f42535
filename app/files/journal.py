"""A copy of unsaved work on disk, for the launch after a crash."""

import contextlib
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from curvecore.disk import naming, write_atomically
from curvecore.document.document import Document
from curvecore.errors import CurveError
from curvecore.formats.snapshot import Snapshot, decode_snapshot, encode_snapshot

from ..session import Session

_DELAY_MS = 500
_RETRY_MS = 30_000


def recovery_folder() -> Path:
    home = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(home) / "batten" / "recovery"


def _claim(journal: Path) -> QLockFile | None:
    """A lock that no running copy holds can be taken over."""
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    # Qt never takes a lock for stale that is empty or from another machine. Removing one by force
    # is safe, since the system refuses that while its owner has it open.
    if lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0)):
        return lock
    return None


@dataclass(frozen=True)
class Orphan:
    """The journal of a copy that ended without closing it."""

    path: Path
    lock: QLockFile

    def read(self) -> Snapshot:
        with naming(self.path):
            return decode_snapshot(self.path.read_bytes())

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()
        self.lock.unlock()


class Journal(QObject):
    failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.path = recovery_folder() / f"{uuid.uuid4().hex}.journal"
        # Gives the time and size that the document's own file had when it was last read or saved.
        self.file_stamp: Callable[[], tuple[int, int] | None] = lambda: None
        self._lock: QLockFile | None = None
        self._written: Document | None = None
        self._writer: threading.Thread | None = None
        self._problem = ""
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._catch_up)
        session.history.indexChanged.connect(self._schedule)
        session.history.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        # Never restarted: a stream of edits must not put the write off for ever.
        if not self._timer.isActive() or self._timer.interval() > _DELAY_MS:
            self._timer.start(_DELAY_MS)

    def _catch_up(self) -> None:
        if self._writer is not None and self._writer.is_alive():
            self._timer.start()
            return
        problem, self._problem = self._problem, ""
        if problem:
            self._timer.start(_RETRY_MS)
            self.failed.emit(
                f"Unsaved work cannot be kept safe from a crash, so save often. {problem}"
            )
        elif self.session.history.isClean():
            self._remove()
        elif self.session.settled.document is not self._written or not self.path.exists():
            self._prepare()
            self._writer = threading.Thread(target=self._write, args=(self._snapshot(),))
            self._writer.start()
            self._timer.start(_DELAY_MS)

    def _prepare(self) -> None:
        with contextlib.suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._lock = self._lock or _claim(self.path)

    def _snapshot(self) -> Snapshot:
        session, state = self.session, self.session.settled
        sources = tuple(map(str, session.sources))
        path = "" if session.path is None else str(session.path.absolute())
        return Snapshot(
            state.document, session.title, state.focus, sources, path, self.file_stamp()
        )

    def _write(self, snapshot: Snapshot) -> None:
        try:
            write_atomically(self.path, encode_snapshot(snapshot))
            self._written = snapshot.document
        except CurveError as refusal:
            self._problem = str(refusal).replace(self.path.name, str(self.path.parent))

    def flush(self) -> bool:
        """Write unsaved work now; true if it is safe."""
        self._wait()
        self._problem = ""
        if not self.session.history.isClean():
            self._prepare()
            self._write(self._snapshot())
        return not self._problem

    def _wait(self) -> None:
        if self._writer is not None:
            self._writer.join()

    def _remove(self) -> None:
        self._written = None
        with contextlib.suppress(OSError):
            self.path.unlink()

    def close(self) -> None:
        self._timer.stop()
        self._wait()
        self._remove()
        if self._lock is not None:
            self._lock.unlock()

    def newest_orphan(self) -> Orphan | None:
        with contextlib.suppress(OSError):
            found = self.path.parent.glob("*.journal")
            for path in sorted(found, key=lambda each: -each.stat().st_mtime):
                if path != self.path and (lock := _claim(path)):
                    return Orphan(path, lock)
        return None
