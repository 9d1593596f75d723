"""Network files, as researchers download and save them.

A file is unpacked (`archives`) and decoded (`text`). The parser of its format fills a `Listing`,
which `assemble` turns into a `Network`; a seed then makes that a `Profile`.
"""

from .network import OWNERS, Network
from .options import ReadOptions
from .reader import load_network, read_network

__all__ = ["OWNERS", "Network", "ReadOptions", "load_network", "read_network"]
