"""From a path to text: through archives, out of a workbook or an array, and decoded."""

import re
from pathlib import Path

from .archives import Unpacked, unpack
from .document import Document
from .foreign import refuse_binary
from .options import ReadOptions
from .sheets import array_text, sheet_texts
from .text import LEGACY_ENCODING, decode, detect_encoding


def open_documents(path: Path, options: ReadOptions) -> tuple[Document, Document | None]:
    """Return the network's text, and that of its table of nodes if it has one."""
    file = unpack(path)
    document, nodes = _documents(file, options, options.sheet)
    if options.nodes is not None:
        other, sheet = _documents(unpack(Path(options.nodes).expanduser()), options, None)
        return document, sheet or other
    return document, _documents(file.nodes, options, None)[0] if file.nodes else nodes


def _documents(
    file: Unpacked, options: ReadOptions, sheet: str | int | None
) -> tuple[Document, Document | None]:
    data, source = file.data, file.source
    if file.kind != "text":
        sheets = (sheet_texts if file.kind == "workbook" else array_text)(data, source, sheet)
        places = ((text, f"{source} ({name})" if name else source) for text, name in sheets)
        first, *rest = (Document(*x, "", options, delimiter=",") for x in places)
        return first, rest[0] if rest else None
    refuse_binary(data, source)
    encoding = options.encoding or detect_encoding(data, source)
    assumed = encoding == LEGACY_ENCODING and options.encoding is None
    notes = ("took the text as Windows-1252 (encoding= names another code page)",) * assumed
    text = decode(data, source, encoding)
    if text.startswith("```"):  # pasted from Markdown
        text = re.sub(r"(?m)^```.*", "", text)
    return Document(text, source, file.suffix, options, notes=notes), None
