"""`netsiege ui`: serve the MLflow dashboard on loopback."""

import contextlib

from .arguments import Parser


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege ui",
        description="Serve MLflow's dashboard to this machine only, and print the link to a "
        "sweep's charts. Ctrl-C stops it.",
        epilog="example: netsiege ui results/a --port 5001",
    )
    parser.add_argument("out", metavar="OUT", nargs="?", help="the sweep (default: the latest)")
    parser.add_argument("--port", type=int, default=5000, help="default: 5000; 0 finds a free one")
    parser.add_argument(
        "--uri", help="the store (default: MLFLOW_TRACKING_URI, else the sweep's, else ./mlflow.db)"
    )
    parser.add_argument(
        "--experiment",
        help="the one to open (default: the sweep's, else netsiege, else the newest)",
    )
    arguments = parser.parse_args(argv)

    from ...core.common.errors import InputError, whole_number
    from ..store import Store
    from ..tracking import backend, dashboard
    from ..tracking.mirror import stored_settings
    from ..tracking.view import browser_address

    port = whole_number("--port", arguments.port, 0, 65_535)
    uri, experiment = backend.resolve_uri(arguments.uri), arguments.experiment
    if sweep := None if arguments.out is None else Store(arguments.out):
        uri, experiment, _ = stored_settings(sweep, arguments.uri, experiment)
    if backend.is_server(uri):
        link = dashboard.find_link(
            uri, browser_address(backend.without_password(uri)), experiment, sweep
        )
        print(f"This MLflow server has its own dashboard: {link}")
        return 0
    if (path := backend.sqlite_file(uri)) and not path.is_file():
        raise InputError(
            f"there is no MLflow store at {path}: go to the folder that the sweep was started "
            "from, or make one here with `netsiege sync OUT`"
        )
    with dashboard.listen(port) as listener, contextlib.suppress(KeyboardInterrupt):
        host, port = listener.getsockname()
        link = dashboard.find_link(uri, f"http://{host}:{port}", experiment, sweep)
        dashboard.serve(uri, listener, lambda: print(f"Open {link}\nCtrl-C stops.", flush=True))
    return 0
