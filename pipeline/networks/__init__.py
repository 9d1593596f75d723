"""Network files, as researchers download and save them.

`opening` makes a file a `Document` of text. Each entry of `formats` says how well that fits it, and
the best one's parser fills a `Listing`, which `assemble` turns into a `Network`. A seed then makes
that a `Profile`.
"""

from .network import OWNERS, Network
from .options import ReadOptions
from .reader import load_network, read_network, read_players

__all__ = ["OWNERS", "Network", "ReadOptions", "load_network", "read_network", "read_players"]
