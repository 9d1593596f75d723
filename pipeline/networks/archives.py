"""The bytes of a network file, taken out of whatever it was packed in."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO, Literal, NamedTuple

from ...core.common.errors import InputError
from ..common.text import quoted, some
from .limits import MAX_ARCHIVE_LAYERS, MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from .text import error_at

_COMPRESSIONS = (
    (re.compile(rb"\x1f\x8b"), gzip.open),
    (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"), bz2.open),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
)
# A zip with a password, or with an unknown method, raises a RuntimeError.
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, IndexError, OverflowError)
_FORMAT_ERRORS = (zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
# What Network Repository, KONECT and macOS put beside the network.
_PACKAGING = re.compile(r"(^|/)(__MACOSX/|\.[^/]+$|(readme|licen[cs]e)[^/]*$)", re.IGNORECASE)
_NETWORK_NAME = re.compile(r"(?i)(^|/)out\.[^/]+$|\.(edges|mtx|gml|graphml|gexf|net|paj)$")
_NOTES_NAME = re.compile(r"(^|/)(meta|ent|rel)\.[^/]+$|\.(txt|md|html?|pdf)$", re.IGNORECASE)
# Netzschleuder and Gephi put a table of nodes beside that of the edges.
_PAIR = re.compile(r"(?:.*[/_.-])?(edges|nodes|gprops)\.[ct]sv", re.IGNORECASE)
_OFFICE = {"[Content_Types].xml", "mimetype"}
_UNPACKS = "it unpacks to more than"

_Stream = IO[bytes] | io.BufferedIOBase
Kind = Literal["text", "workbook", "arrays"]


class Unpacked(NamedTuple):
    data: bytes
    source: str  # for messages: the path, and the member if it came out of an archive
    suffix: str  # the extension under those of the compression, in lower case
    kind: Kind = "text"
    nodes: "Unpacked | None" = None  # the table of nodes that the archive holds too


def unpack(path: Path) -> Unpacked:
    """Read a file through its layers of gzip, bzip2, xz, zip and tar, told by their content."""
    source, name = str(path), path.name
    try:
        with path.open("rb") as file:
            data = _read_at_most(file, MAX_FILE_BYTES, source, "the file is larger than")
    except OSError as error:
        raise error_at(source, None, f"cannot read the file: {error.strerror}") from None

    nodes = None
    for _ in range(MAX_ARCHIVE_LAYERS + 1):
        try:
            layer = _open_layer(data, source)
            if isinstance(layer, str):
                name = re.sub(r"(\.(gz|bz2|xz))+$", "", name.lower())
                return Unpacked(data, source, PurePosixPath(name).suffix, layer, nodes)
            (member, data), *beside = (
                (member, _read_at_most(stream, MAX_UNPACKED_BYTES, source, _UNPACKS))
                for member, stream in layer
            )
        except InputError:
            raise
        except _DAMAGE + _FORMAT_ERRORS as error:
            problem = f"cannot unpack the file, which may be damaged or incomplete: {error}"
            raise error_at(source, None, problem) from None
        for table, content in beside:
            nodes = Unpacked(content, f"{source} ({table})", "")
        if member:
            source, name = f"{source} ({member})", member
    problem = f"archives are nested deeper than the limit of {MAX_ARCHIVE_LAYERS}"
    raise error_at(str(path), None, problem)


def _read_at_most(stream: _Stream, limit: int, source: str, excess: str) -> bytes:
    """Count the bytes as they come: the size that an archive declares can be false."""
    data = io.BytesIO()
    while chunk := stream.read(2**20):
        if data.tell() + len(chunk) > limit:
            raise _too_large(source, excess, limit)
        data.write(chunk)
    return data.getvalue()


def _too_large(source: str, excess: str, limit: int) -> InputError:
    return error_at(source, None, f"{excess} the limit of {limit // 2**20} MiB")


def _open_layer(data: bytes, source: str) -> list[tuple[str, _Stream]] | Kind:
    """Return the network in the outermost layer, and then any table of its nodes, with their names.

    If `data` is not packed, return its kind. A workbook and NumPy's zip are files of their own.
    """
    for magic, open_stream in _COMPRESSIONS:
        if magic.match(data):
            return [("", open_stream(io.BytesIO(data)))]
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = [x.filename for x in archive.infolist() if not x.is_dir()]
        arrays = bool(names) and all(name.endswith(".npy") for name in names)
        if arrays or _OFFICE & set(names):
            # zipfile reads no more of a member than the size that it declares.
            if sum(x.file_size for x in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(source, _UNPACKS, MAX_UNPACKED_BYTES)
            return "arrays" if arrays else "workbook"
        return [(name, archive.open(name)) for name in _network_members(names, source)]
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        files = {x.name: x for x in tar if x.isfile()}
        names = _network_members(list(files), source)
        return [(name, tar.extractfile(files[name]) or io.BytesIO()) for name in names]
    return "arrays" if data.startswith(b"\x93NUMPY") else "text"


def _network_members(members: list[str], source: str) -> list[str]:
    """Return the one member that is a network and not a note about it, and its table of nodes."""
    members = [name for name in members if not _PACKAGING.search(name)]
    tables = {match[1].lower(): name for name in members if (match := _PAIR.fullmatch(name))}
    if len(tables) == len(members) and {"edges", "nodes"} <= set(tables):
        return [tables["edges"], tables["nodes"]]
    if any(_NETWORK_NAME.search(name) for name in members):
        members = [x for x in members if _NETWORK_NAME.search(x) or not _NOTES_NAME.search(x)]
    if len(members) != 1:
        held = f"{len(members)} files ({some([*map(quoted, members)], 4)}); unpack the one to read"
        raise error_at(source, None, f"the archive holds {held if members else 'no network file'}")
    return members
