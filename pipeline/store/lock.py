"""One writer at a time, and no lock that outlives its holder."""

import contextlib
import threading
import time
import uuid
from abc import ABC, abstractmethod

import filelock

from .folder import Folder, LocalFolder

LOCK = ".netsiege-lock"


class Lock(ABC):
    @abstractmethod
    def acquire(self) -> bool:
        """Take the lock and return True, or return False because a live process holds it."""

    @abstractmethod
    def release(self) -> None: ...

    @abstractmethod
    def is_taken(self) -> bool:
        """Tell whether somebody seems to hold the lock, without waiting."""

    @abstractmethod
    def confirm(self) -> None:
        """Raise OSError if the lock has been lost since it was acquired."""


class DiskLock(Lock):
    """A lock of the operating system, which ends with its process."""

    _PATIENCE = 1.0  # Seconds: `is_taken` in another process holds the lock for an instant.

    def __init__(self, folder: LocalFolder) -> None:
        self._lock = filelock.FileLock(folder.path / LOCK)

    def acquire(self) -> bool:
        try:
            self._lock.acquire(timeout=self._PATIENCE)
        except filelock.Timeout:
            return False
        return True

    def release(self) -> None:
        self._lock.release()

    def is_taken(self) -> bool:
        try:
            with self._lock.acquire(blocking=False):
                return False
        except filelock.Timeout:
            return True
        except OSError:  # We may not write here, so we cannot tell.
            return False

    def confirm(self) -> None:
        """The system takes no lock away from a live process."""


class Lease(Lock):
    """A lock for object stores, held as long as its holder keeps beating.

    A contender writes its claim and then lists the claims. Listings are consistent, so of two
    contenders at least one sees the other. It watches each rival: one that beats is alive, and
    one that is silent for `seconds` loses its claim. A claim is never written again, so a holder
    that was only asleep finds out in `confirm`. Ages are taken from the server's clock alone.
    """

    def __init__(self, folder: Folder, seconds: float = 15) -> None:
        self._folder = folder
        self._seconds = seconds
        self._pulse = seconds / 10
        self._token = uuid.uuid4().hex
        self._released = threading.Event()
        self._heart = threading.Thread(target=self._keep_beating, daemon=True)

    def acquire(self) -> bool:
        self._write("claim")
        try:
            alone = self._outlast_rivals()
        except BaseException:
            self.release()
            raise
        if alone:
            self._heart.start()
        else:
            self.release()
        return alone

    def release(self) -> None:
        self._released.set()
        if self._heart.is_alive():
            self._heart.join()
        with contextlib.suppress(OSError):  # Then it expires.
            self._revoke(self._token)

    def is_taken(self) -> bool:
        return any(time.time() - sign < self._seconds for sign in self._last_signs().values())

    def confirm(self) -> None:
        if not self._folder.exists(f"{LOCK}/{self._token}.claim"):
            raise OSError(
                f"another process took over {self._folder.location} "
                f"after this one was silent for {self._seconds:g} s"
            )

    def _outlast_rivals(self) -> bool:
        first_signs = self._last_signs()
        while True:
            self._write("beat")
            signs = self._last_signs()
            now = signs.pop(self._token, None)
            if now is None:
                return False
            for rival, sign in list(signs.items()):
                if now - sign > self._seconds:
                    self._revoke(rival)
                    del signs[rival]
                elif sign > first_signs.setdefault(rival, sign) and self._yields_to(rival):
                    return False
            if not signs:
                self._write("owner")
                return True
            time.sleep(self._pulse)

    def _yields_to(self, rival: str) -> bool:
        """Of two live processes the owner stays, or else the one with the lower token."""
        return rival < self._token or self._folder.exists(f"{LOCK}/{rival}.owner")

    def _last_signs(self) -> dict[str, float]:
        """Return when each claimant last wrote, by token."""
        written = {name: info.mtime.timestamp() for name, info in self._folder.list(LOCK).items()}
        tokens = [name.removesuffix(".claim") for name in written if name.endswith(".claim")]
        return {token: written.get(f"{token}.beat", written[f"{token}.claim"]) for token in tokens}

    def _keep_beating(self) -> None:
        while not self._released.wait(self._pulse):
            with contextlib.suppress(OSError):  # `confirm` tells whether a gap mattered.
                self._write("beat")

    def _write(self, kind: str) -> None:
        self._folder.write(f"{LOCK}/{self._token}.{kind}", b"")

    def _revoke(self, token: str) -> None:
        for kind in ("claim", "owner", "beat"):
            self._folder.remove(f"{LOCK}/{token}.{kind}")


def lock_for(folder: Folder) -> Lock:
    return DiskLock(folder) if isinstance(folder, LocalFolder) else Lease(folder)
