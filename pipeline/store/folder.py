"""A folder on a disk or in S3, with the few operations whose atomicity the store relies on."""

import contextlib
import ctypes
import os
import posixpath
import re
import shutil
import uuid
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlencode

import pyarrow as pa
from pyarrow import fs

from ...core.common.errors import InputError
from ..common.disks import nearest_folder

SCRATCH = ".netsiege-tmp"  # Files being written, and whatever else a crash may leave.
_S3_OPTIONS = re.compile(r"\?(\w+=[^?]*)$")


class Folder(ABC):
    """Files named by `/`-separated paths below one root. A file appears whole or not at all."""

    readers: int  # How many files are worth reading at once.

    def __init__(self, filesystem: fs.FileSystem, root: str, location: str) -> None:
        self._filesystem = filesystem
        self._root = root
        self.location = location
        self.name = posixpath.basename(root)

    def _path(self, name: str) -> str:
        return posixpath.join(self._root, name).rstrip("/") or "/"

    def list(self, directory: str = "") -> dict[str, fs.FileInfo]:
        """Return the entries of a directory by name, in order; none if it does not exist."""
        selector = fs.FileSelector(self._path(directory), allow_not_found=True)
        entries = {info.base_name: info for info in self._filesystem.get_file_info(selector)}
        return dict(sorted(entries.items()))

    def exists(self, name: str) -> bool:
        return self._filesystem.get_file_info(self._path(name)).type != fs.FileType.NotFound

    def open(self, name: str) -> pa.NativeFile:
        return self._filesystem.open_input_file(self._path(name))

    def read(self, name: str) -> bytes:
        with self.open(name) as file:
            return file.read()

    def remove(self, name: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._filesystem.delete_file(self._path(name))

    def remove_tree(self, directory: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._filesystem.delete_dir(self._path(directory))

    def touch(self, name: str) -> None:
        """Create or renew an empty file, which the server dates. It need not be durable."""
        self.write(name, b"")

    @abstractmethod
    def write(self, name: str, data: bytes) -> None:
        """Create or replace a file in one step, durably."""

    @abstractmethod
    def copy(self, source: str, target: str) -> None:
        """Copy a file without reading it, where that is possible."""

    @abstractmethod
    def replace_tree(self, staged: str, live: str) -> None:
        """Give directory `live` the files of `staged`, whose names all differ from its own.

        If this is interrupted before `live` has exactly those files, calling it again finishes it.
        """


class LocalFolder(Folder):
    readers = 1

    def __init__(self, path: Path) -> None:
        super().__init__(fs.LocalFileSystem(), path.as_posix(), str(path))
        self.path = path

    def write(self, name: str, data: bytes) -> None:
        draft = self._prepare(f"{SCRATCH}/{uuid.uuid4().hex}")
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            target = draft.replace(self._prepare(name))
        finally:
            draft.unlink(missing_ok=True)
        _sync_directory(target.parent)

    def touch(self, name: str) -> None:
        self._prepare(name).touch()

    def copy(self, source: str, target: str) -> None:
        link = self._prepare(target)
        try:
            link.hardlink_to(self.path / source)
        except OSError:  # Not every file system has hard links.
            self.write(target, self.read(source))
        _sync_directory(link.parent)

    def replace_tree(self, staged: str, live: str) -> None:
        new, current = self.path / staged, self.path / live
        if not _exchange(new, current):
            if current.exists():
                current.rename(self._prepare(f"{SCRATCH}/{uuid.uuid4().hex}"))
            new.rename(current)
        _sync_directory(self.path)

    def remove_tree(self, directory: str) -> None:
        shutil.rmtree(self.path / directory, ignore_errors=True)

    def _prepare(self, name: str) -> Path:
        """Return the path of a file, with its directories made."""
        path = self.path / name
        if not path.parent.exists():
            self._prepare(posixpath.dirname(name)).mkdir(exist_ok=True)
            _sync_directory(path.parent.parent)
        return path


class S3Folder(Folder):
    readers = 8

    def write(self, name: str, data: bytes) -> None:
        # An object exists only once its stream is closed, but pyarrow closes the stream after an
        # exception too. In a thread of its own, no KeyboardInterrupt can cut the data short.
        with ThreadPoolExecutor(1) as pool:
            pool.submit(self._upload, name, data).result()

    def _upload(self, name: str, data: bytes) -> None:
        with self._filesystem.open_output_stream(self._path(name), compression=None) as stream:
            stream.write(data)

    def copy(self, source: str, target: str) -> None:
        self._filesystem.copy_file(self._path(source), self._path(target))

    def replace_tree(self, staged: str, live: str) -> None:
        names = self.list(staged)
        # The old files go first: a reader may miss a row meanwhile, but never sees one twice.
        for name in self.list(live).keys() - names:
            self.remove(f"{live}/{name}")
        for name in names:
            self.copy(f"{staged}/{name}", f"{live}/{name}")


def open_folder(out: str | os.PathLike[str]) -> Folder:
    """Return the folder that a path or an `s3://bucket/prefix` URI names. Nothing is created."""
    location = os.fspath(out)
    if location.startswith("s3://"):
        return _open_s3(location)
    if "://" in location:
        raise InputError(f"out must be a path or an s3:// URI, not {location!r}")
    path = Path(location).expanduser().resolve()
    if not (nearest := nearest_folder(path)).is_dir():
        raise InputError(f"out must be a folder, but {nearest} is a file")
    return LocalFolder(path)


def _open_s3(location: str) -> S3Folder:
    """A prefix is no URL's path: it may hold any character, and none needs an escape."""
    path, query = location.removeprefix("s3://"), ""
    if found := _S3_OPTIONS.search(path):
        path, query = path[: found.start()], found[1]
    bucket, _, prefix = path.rstrip("/").partition("/")
    if "@" in bucket or ":" in bucket:  # A secret key may hold a slash.
        raise InputError(
            "out must hold no keys, since it is stored with the results: "
            "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY instead"
        )
    if not re.fullmatch(r"[\w.-]+", bucket, re.ASCII):
        raise InputError(f"out must name a bucket, as in s3://bucket/sweep, not {location!r}")
    if "//" in path.rstrip("/"):
        raise InputError(f"out must have no empty part between two slashes, as {location!r} has")
    # Told neither endpoint nor region, pyarrow would ask AWS itself where the bucket is.
    environment = {
        "endpoint_override": os.getenv("AWS_ENDPOINT_URL_S3") or os.getenv("AWS_ENDPOINT_URL"),
        "region": os.getenv("AWS_REGION") or os.getenv("AWS_DEFAULT_REGION"),
    }
    options = {key: value for key, value in environment.items() if value}
    options.update(parse_qsl(query))
    try:
        filesystem, _ = fs.FileSystem.from_uri(f"s3://{bucket}?{urlencode(options)}")
    except pa.ArrowInvalid as error:
        raise InputError(f"out is not a valid s3:// URI: {error}") from None
    given = S3Folder(filesystem, f"{bucket}/{prefix}".rstrip("/"), location)
    if unquote(prefix) != prefix and not given.list():
        # Results that netsiege 0.1 stored for `a%20b` lie under `a b`.
        decoded = S3Folder(filesystem, posixpath.normpath(f"{bucket}/{unquote(prefix)}"), location)
        return decoded if decoded.list() else given
    return given


def _sync_directory(path: Path) -> None:
    """Make the directory's entries survive a power cut, where the file system can."""
    with contextlib.suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two directories in one step and return True, where the system can (Linux)."""
    at_fdcwd, rename_exchange = -100, 2
    try:
        rename = ctypes.CDLL(None).renameat2
    except (AttributeError, OSError, TypeError):
        return False
    return rename(at_fdcwd, bytes(first), at_fdcwd, bytes(second), rename_exchange) == 0
