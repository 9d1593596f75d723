"""`netsiege compact`: fewer and larger part files, with the same rows."""

from .arguments import Parser


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege compact",
        description="Merge the small part files of a results folder, so that it loads faster. "
        "No sweep may be running there. If it is killed, the next command finishes or undoes it.",
        epilog="example: netsiege compact results/a",
    )
    parser.add_argument("out", metavar="OUT", help="a results folder or s3:// URI")
    arguments = parser.parse_args(argv)

    from ..store.writer import compact

    before, after = compact(arguments.out)
    if before == after:
        print(f"Nothing to merge in {arguments.out}: it has {after:,} part files.")
    else:
        print(f"Merged {before:,} part files into {after:,} in {arguments.out}.")
    return 0
