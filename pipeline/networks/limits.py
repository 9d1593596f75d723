"""How much of a file is read. The limits on players and edges are those of a `Profile`."""

MAX_FILE_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ARCHIVE_LAYERS = 3  # a .tar.bz2 has two
MAX_NESTING = 100  # levels of XML elements, GML lists, or JSON arrays and objects
MAX_LINE_LENGTH = 2**20  # characters, in the formats that have one record a line
