"""How much of a file is read. The limits on players and edges are those of a `Profile`."""

MAX_FILE_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ARCHIVE_LAYERS = 3  # a .tar.bz2 has two
MAX_NESTING = 100  # levels of XML elements, GML lists, or JSON arrays and objects
MAX_LINE_LENGTH = 2**20  # characters, in the formats that have one record a line
MAX_CELLS = 25_000_000  # of a workbook or a NumPy array, the empty ones included
MAX_SHEET_ROWS = 2**20  # Excel's own limit
MAX_GRAPH6_NODES = 1_000_000  # NetworkX needs 400 bytes for each, even in a file of ten
SHOWN_TITLES = 12  # of columns or attributes in a message: more are not read at a glance
MAX_SUGGESTED = 20_000  # names that are compared with a misspelt one: more take seconds

# The thresholds by which a table's shape is judged.
SAMPLE_SIZE = 200  # rows that show the delimiter and the header, which never change further down
EVIDENCE_ROWS = 5_000  # rows whose columns are compared: ids recur by then, and it stays quick
MAX_TITLE_ROWS = 20  # more lines of prose than this are no title, but a file of another kind
FEW = 3  # so many rows, or fewer, show any pattern by chance
EDGE_WIDTH = 3  # two ends and a weight: a matrix no wider than this may be a list of edges
LEAST_ID = 10  # weights and column numbers begin below this, and ids that are far from 1 do not
STRAY = 0.05  # a share that slips explain, such as the self-loops of a real network
SOME = 0.2  # a share beyond chance, such as that of the ids which two columns of ends both hold
HALF = 0.5  # a share above which something is the rule
NEARLY_ALL = 0.75  # a share above which the rest are exceptions
