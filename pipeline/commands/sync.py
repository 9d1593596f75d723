"""`netsiege sync`: bring MLflow up to date with a sweep's Parquet files."""

from .arguments import Parser


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege sync",
        description="Log to MLflow what it lacks of a sweep. It is safe to repeat or interrupt.",
        epilog="example: netsiege sync results/a",
    )
    parser.add_argument("out", metavar="OUT", help="a results folder or s3:// URI")
    parser.add_argument(
        "--uri",
        help="MLflow's address (default: MLFLOW_TRACKING_URI, else the sweep's tracking.uri, "
        "else mlflow.db in this folder)",
    )
    parser.add_argument("--experiment", help="default: the sweep's tracking.experiment")
    arguments = parser.parse_args(argv)

    from ..common.progress import Count, Progress
    from ..store import Store
    from ..tracking.backend import as_os_error
    from ..tracking.mirror import Mirror, stored_settings

    results = Store(arguments.out)
    uri, experiment, tags = stored_settings(results, arguments.uri, arguments.experiment)
    with as_os_error(uri), Progress() as progress:
        mirror = Mirror(results, uri, experiment, tags)
        where = mirror.sync(lambda *counts: progress.show(Count("MLflow", *counts)))
    print(f"MLflow runs logged: {mirror.logged:,}" if mirror.logged else "Already up to date.")
    print(where)
    return 0
