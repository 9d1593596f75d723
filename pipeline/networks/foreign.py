"""The formats that are not read. Each is refused by name, with a way to convert it."""

import re
from itertools import islice

from .cells import is_number
from .document import Document
from .limits import EVIDENCE_ROWS
from .parsers.markup import XML
from .text import error_at

_GEPHI, _CYTOSCAPE, _YED = (f"export GraphML from {x}" for x in ("Gephi", "Cytoscape", "yEd"))
_PANDAS, _KEEP = "load it with pandas and save CSV", "keep only "
_SIF_KINDS = ("pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp")
_DOT = r"(strict\s++)?(di)?graph\b[^\n{\[]*+\s*+\{(?!['}])"
_DIMACS = r"p\s++(edges?|col|sp|max|min|asn|mat|tw|cep|ds)\s++\d++\s++\d"


def _first(pattern: str, comment: str = "#.*") -> str:
    """Match the first line that is no comment."""
    return rf"(?i)\A(?:\s*+(?:{comment}))*+\s*+(?:{pattern})"


def _line(pattern: str) -> str:
    return rf"(?m)^[ \t]*+(?:{pattern})"


_TEXT = (
    (_first("version https://git-lfs"), "a Git LFS pointer", "run `git lfs pull`"),
    (_first(_DOT, r"#.*|//.*|/\*(?s:.*?)\*/"), "Graphviz DOT", "convert it with gv2gml"),
    (_first("nodedef>|edgedef>"), "GDF", _GEPHI),
    (_first(r"\*(node|tie) (data|properties)"), "VNA", _GEPHI),
    (_first(r"\(\s*+tlp\b|\(nodes [\d. ]++\)", ";.*"), "Tulip", "export GML from Tulip"),
    (_first(r"LEDA\.GRAPH"), "LEDA", "convert it with NetworkX's read_leda"),
    (_first(r"Topology: *+\("), "BRITE", _KEEP + "columns 2 and 3 of its Edges"),
    (_line(r"\?SNDlib|LINKS \($"), "SNDlib", _KEEP + "the pairs in its LINKS"),
    (_line("33[dD]32945|(?i:SECTION Graph$)"), "SteinLib STP", _KEEP + "the pairs of its E lines"),
    (_first(_DIMACS, r"c\b.*"), "DIMACS", _KEEP + "the two nodes of each e or a line"),
    (_line(r"function\s++(mpc|\[baseMVA)|mpc\.(bus|branch) *+="), "MATPOWER", _KEEP + "mpc.branch"),
    (_line(r"-?\d++ @\S*+ [^\n(]*+\(\d++\)[^\n>]*?->"), "Rocketfuel", "list its pairs of routers"),
    (_first(r"DGS00\d"), "GraphStream DGS", "write GML with GraphStream"),
    (_line(r"(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION"), "TSPLIB", _KEEP + "its edges"),
    (_line("<NUMBER OF (NODES|LINKS)>"), "TNTP", _KEEP + "its first two columns"),
    (_line(r"(?i:[RCPI][SUHZR][AE]) {11}[ \d]{40,}+\n\("), "Harwell-Boeing", "use SciPy's hb_read"),
    (_first(r"@prefix |<\w++://[^>\s]*+> <"), "RDF", _KEEP + "its subjects and objects"),
    (_first(r">>digraph6<<|&[?-~]++\s*+\Z"), "digraph6", "convert it with nauty's listg -e"),
    (_line(r"\\(documentclass|begin\{)"), "LaTeX", "save the network as GraphML or CSV"),
    (_first(r"([╙╟]── |╙\s*+\Z|\+-- )"), "NetworkX's write_network_text", "write GraphML instead"),
    (_line(r"\|[ :]*+-{2,}+[ :]*+\|"), "a Markdown table", "save it as CSV"),
    (_line(r"<graph\b[^<>]*XGMML"), "XGMML", _CYTOSCAPE),
    (_line(r"<gxl\b"), "GXL", "convert it with Graphviz's gxl2gv and gv2gml"),
    (rf"(?i)\A(<table|{XML.pattern})", "a web page or other XML", "download the network itself"),
)
_BINARY = (
    (rb"\xe2\x9b\xbe gt", "graph-tool's .gt", "save it as GraphML with graph-tool"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted workbook", "save the sheet as CSV or .xlsx"),
    (rb"PAR1\x15|ARROW1\0|\x89HDF", "Parquet, Feather or HDF5", _PANDAS),
    (rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0", "Stata's .dta", _PANDAS),
    (rb"\x80[\x02-\x05]", "a Python pickle", "load it yourself if you trust it, and save GraphML"),
    (rb"MATLAB \d\.\d MAT", "MATLAB's .mat", "convert it with SciPy's loadmat and mmwrite"),
    (rb"(RDX\d\n)?X\n\0\0\0", "R data", "load it in R and use write.csv"),
    (rb"nkbg\d{3}", "NetworKit's binary format", "write METIS with NetworKit"),
    (rb"SQLite format 3\0", "an SQLite database", "export the table of edges as CSV"),
    (rb"%PDF-\d|\x89PNG|\xff\xd8\xff", "a picture or a PDF", "ask its author for the data"),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a", "Zstandard, 7-Zip or RAR", "unpack it first"),
)
_REFUSAL = "this is {}, which is not read; {}"


def refuse_binary(data: bytes, source: str) -> None:
    for magic, *words in _BINARY:
        if re.match(magic, data):
            raise error_at(source, None, _REFUSAL.format(*words))


def refuse_foreign(document: Document) -> None:
    rows = [text.split() for _, text in islice(document.lines(), EVIDENCE_ROWS)]
    found = [words for pattern, *words in _TEXT if re.search(pattern, document.head)]
    found += [["TGF", _YED]] * _is_tgf(document)
    found += [["LGL", "convert it with igraph's Read_Lgl"]] * _is_lgl(document, rows)
    if found:
        raise error_at(document.source, 1, _REFUSAL.format(*found[0]))
    kinds = all(len(row) == 1 or (len(row) > 2 and row[1] in _SIF_KINDS) for row in rows)
    widest = max(map(len, rows), default=0)
    if (kinds or document.suffix == ".sif") and widest > 2 and not document.options.columns:
        advice = ["columns=1,3"] * (widest == 3)  # if no row has two targets
        raise error_at(document.source, 1, _REFUSAL.format("SIF", _CYTOSCAPE), *advice)


def _is_tgf(document: Document) -> bool:
    """A line `#` parts the nodes, one a line, from edges between them."""
    if document.head.startswith("#") or document.suffix == ".tgf":
        return not document.head.startswith("#")
    above, *below = re.split(r"\n#[ \t]*+\n", document.text, maxsplit=1)
    nodes = re.findall(r"(?m)^[ \t]*+(\S+)", above) if below else []
    ends = {end for line in "".join(below).split("\n") for end in line.split()[:2]}
    return bool(ends) and len(set(nodes)) == len(nodes) and ends <= set(nodes)


def _is_lgl(document: Document, rows: list[list[str]]) -> bool:
    """A line `# a` names a node, and each line below it a neighbour and perhaps a weight."""
    others = [row for row in rows if row[0] != "#"]
    if not (others and re.match(r"# \S+[ \t]*\n", document.head)) or max(map(len, rows)) > 2:
        return False
    heads = {row[-1] for row in rows if row[0] == "#"}
    among_rows = any(row[0] == "#" for row in rows[rows.index(others[0]) :])
    bare = all(len(row) == 1 and not re.search("[,;|]", row[0]) for row in others)
    known = document.suffix == ".lgl" or bare or (among_rows and any(x[0] in heads for x in others))
    return known and all(is_number(weight) for row in others for weight in row[1:])
