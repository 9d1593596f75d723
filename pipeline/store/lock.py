"""One writer at a time, and no lock that outlives its holder."""

import contextlib
import socket
import threading
import time
import uuid

import filelock

from ...core.common.waiting import LEASE_SECONDS, waiting_for
from .folder import Folder, LocalFolder

LOCK = ".netsiege-lock"  # On a disk the file that the system locks, and in S3 the lease's folder.
DISK_LEASE = ".netsiege-lease"


class Lease:
    """A lock made of files, held as long as its holder keeps beating.

    A contender writes its claim and then lists the claims. Listings are consistent, so of two
    contenders at least one sees the other. It watches each rival: one that beats is alive, and
    one that is silent for `seconds` loses its claim. A claim is never written again, so a holder
    that was only asleep finds out in `confirm`. Ages are taken from the server's clock alone.
    """

    _directory = LOCK

    def __init__(self, folder: Folder, seconds: float = LEASE_SECONDS) -> None:
        self._folder = folder
        self._seconds = seconds
        self._pulse = seconds / 10
        self._token = uuid.uuid4().hex
        self._released = threading.Event()
        self._heart = threading.Thread(target=self._keep_beating, daemon=True)

    def acquire(self) -> bool:
        """Take the lock and return True, or return False because a live process holds it."""
        try:
            with waiting_for(
                f"the lock on {self._folder.location} to expire: its holder is silent"
            ):
                self._write("claim")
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
        """Tell whether somebody seems to hold the lock, without waiting."""
        return any(time.time() - sign < self._seconds for sign in self._last_signs().values())

    def confirm(self) -> None:
        """Raise OSError if the lock has been lost since it was acquired."""
        if not self._folder.exists(f"{self._directory}/{self._token}.claim"):
            raise OSError(
                f"another process took over {self._folder.location} "
                f"after this one was silent for {self._seconds:g} s, or the folder has gone"
            )

    def _outlast_rivals(self) -> bool:
        first_signs = self._last_signs()
        began = first_signs.get(self._token, 0)
        while True:
            self._write("beat")
            signs = self._last_signs()
            now = signs.pop(self._token, None)
            if now is None:
                return False
            for rival, sign in list(signs.items()):
                beats = sign != first_signs.setdefault(rival, sign)
                # In a copy of the folder, a sign may be dated in the future.
                if now - (sign if beats else min(sign, began)) > self._seconds:
                    self._revoke(rival)
                    del signs[rival]
                elif beats and self._yields_to(rival):
                    return False
            if not signs:
                self._write("owner")
                return True
            time.sleep(self._pulse)

    def _yields_to(self, rival: str) -> bool:
        """Of two live processes the owner stays, or else the one with the lower token."""
        return rival < self._token or self._folder.exists(f"{self._directory}/{rival}.owner")

    def _last_signs(self) -> dict[str, float]:
        """Return when each claimant last wrote, by token."""
        files = self._folder.list(self._directory)
        written = {name: info.mtime.timestamp() for name, info in files.items()}
        tokens = [name.removesuffix(".claim") for name in written if name.endswith(".claim")]
        return {token: written.get(f"{token}.beat", written[f"{token}.claim"]) for token in tokens}

    def _keep_beating(self) -> None:
        while not self._released.wait(self._pulse):
            with contextlib.suppress(OSError):  # `confirm` tells whether a gap mattered.
                self._write("beat")

    def _write(self, kind: str) -> None:
        self._folder.touch(f"{self._directory}/{self._token}.{kind}")

    def _revoke(self, token: str) -> None:
        for kind in ("claim", "owner", "beat"):
            self._folder.remove(f"{self._directory}/{token}.{kind}")


class DiskLock(Lease):
    """A lease, and the lock of the operating system too where there is one.

    That lock alone would not do: a shared file system may lack it, offer it to some hosts only, or
    keep each host's locks apart. But it ends with its process. So whoever gets it knows that those
    who had it on the same host are dead, and need not wait for their claims to expire.
    """

    _directory = DISK_LEASE
    _PATIENCE = 1.0  # Seconds: `is_taken` in another process holds the lock for an instant.

    def __init__(self, folder: LocalFolder, seconds: float = LEASE_SECONDS) -> None:
        super().__init__(folder, seconds)
        self._system = filelock.FileLock(folder.path / LOCK, fallback_to_soft=False)
        self._host = f"@{uuid.uuid5(uuid.NAMESPACE_DNS, socket.gethostname()).hex[:12]}"

    def acquire(self) -> bool:
        if self._is_locked_by_another(self._PATIENCE):
            return False
        if self._system.is_locked:
            self._token += self._host
        return super().acquire()

    def release(self) -> None:
        super().release()
        self._system.release()

    def is_taken(self) -> bool:
        try:
            return self._is_locked_by_another(0) or super().is_taken()
        finally:
            self._system.release()

    def _is_locked_by_another(self, patience: float) -> bool:
        """Try for the system's lock. With it, clear away the claims of this host's dead."""
        try:
            self._system.acquire(timeout=patience)
            for token in self._last_signs():
                if token.endswith(self._host) and token != self._token:
                    self._revoke(token)
        except filelock.Timeout:
            return True
        except OSError:  # There are no locks here, or we may not write. The lease will tell.
            pass
        return False


def lock_for(folder: Folder) -> Lease:
    return DiskLock(folder) if isinstance(folder, LocalFolder) else Lease(folder)
