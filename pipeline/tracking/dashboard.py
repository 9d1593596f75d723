"""MLflow's dashboard, served on loopback by this very process, so that none can stay behind."""

import errno
import os
import shlex
import socket
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...core.common.errors import InputError
from ...core.common.waiting import waiting_for
from ..common.passwords import without_password
from ..store import Store
from .backend import DEFAULT_EXPERIMENT, as_os_error, connect, quieten_mlflow
from .view import runs_link

_HOST = "127.0.0.1"

_ASSISTANT = "/ajax-api/3.0/mlflow/assistant"
_SHUTDOWN_SECONDS = 2


def find_link(uri: str, server: str, name: str | None, sweep: Store | None = None) -> str:
    """Return the link to a sweep's view, or to the latest one of an experiment.

    With no name, the experiment is the default one, else the newest.
    """
    where = f"MLflow at {without_password(uri)}"
    with as_os_error(uri), waiting_for(where):
        client = connect(uri)
        found = client.get_experiment_by_name(name or DEFAULT_EXPERIMENT)
        if not found or found.lifecycle_stage != "active":
            newest = client.search_experiments(max_results=1, order_by=["creation_time DESC"])
            found = newest[0] if newest and not name else None
    own = sweep.manifest.id if sweep else None
    if found and (link := runs_link(server, found.experiment_id, found.tags, own)):
        return link
    if sweep:
        raise InputError(
            f"{where} has no view of this sweep in the experiment {name!r} yet: "
            f"log it with `netsiege sync {shlex.quote(sweep.location)}`"
        )
    raise InputError(f"{where} has no experiment {name or DEFAULT_EXPERIMENT!r}")


def listen(port: int) -> socket.socket:
    """Open a port on loopback; 0 takes any free one."""
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise InputError(f"port {port} {cause}: choose another with --port (0 finds one)") from None


def serve(uri: str, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    """Serve the store at `uri` until Ctrl-C or SIGTERM."""
    import uvicorn

    config = uvicorn.Config(
        _application(uri),
        lifespan="off",
        log_level="critical",
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    on_ready()  # The port is open already: an early request waits for the server.
    uvicorn.Server(config).run(sockets=[listener])


def _application(uri: str) -> Callable[..., Any]:
    """Return MLflow's web application, set to its pages for runs and without its assistant."""
    quieten_mlflow()
    import mlflow.server
    from mlflow.server import constants
    from starlette.responses import Response

    os.environ[constants.BACKEND_STORE_URI_ENV_VAR] = uri
    os.environ[constants.REGISTRY_STORE_URI_ENV_VAR] = uri
    os.environ[constants.ARTIFACT_ROOT_ENV_VAR] = "mlruns"
    with warnings.catch_warnings(action="ignore"):  # About MLflow's use of its own libraries.
        from mlflow.server.fastapi_app import app

    index = Path(mlflow.server.app.static_folder or "", "index.html").read_text("utf-8")
    script = Path(__file__).with_suffix(".js").read_text("utf-8")
    index = index.replace("<head>", f"<head><script>{script}</script>", 1)
    mlflow.server.app.view_functions["serve"] = lambda: index

    async def application(scope: Any, receive: Any, send: Any) -> None:
        # The assistant would look for language models on this machine, and start them.
        refused = scope.get("path", "").startswith(_ASSISTANT)
        await (Response(status_code=404) if refused else app)(scope, receive, send)

    return application
