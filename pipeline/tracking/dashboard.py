"""MLflow's dashboard, served on loopback by this very process, so that none can stay behind."""

import errno
import os
import socket
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...core.common.errors import InputError
from ...core.common.waiting import waiting_for
from ..common.passwords import without_password
from .backend import DEFAULT_EXPERIMENT, as_os_error, connect, quieten_mlflow
from .view import runs_link

_HOST = "127.0.0.1"

_ASSISTANT = "/ajax-api/3.0/mlflow/assistant"
_SHUTDOWN_SECONDS = 2

# Without these settings, MLflow falls back to its GenAI pages at the first click, and gives a
# quarter of the window to the assistant.
_FIRST_VISIT = """<head><script>
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] ??= "true";
</script>"""


def find_link(uri: str, server: str, name: str | None) -> str:
    """Return the link to an experiment's runs. With no name: the default one, else the newest."""
    with as_os_error(uri), waiting_for(f"MLflow at {without_password(uri)}"):
        client = connect(uri)
        found = client.get_experiment_by_name(name or DEFAULT_EXPERIMENT)
        if found and found.lifecycle_stage == "active":
            return runs_link(server, found.experiment_id, found.tags)
        newest = client.search_experiments(max_results=1, order_by=["creation_time DESC"])
    if name or not newest:
        wanted = name or DEFAULT_EXPERIMENT
        raise InputError(f"MLflow at {without_password(uri)} has no experiment {wanted!r}")
    return runs_link(server, newest[0].experiment_id, newest[0].tags)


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
    mlflow.server.app.view_functions["serve"] = lambda: index.replace("<head>", _FIRST_VISIT, 1)

    async def application(scope: Any, receive: Any, send: Any) -> None:
        # The assistant would look for language models on this machine, and start them.
        refused = scope.get("path", "").startswith(_ASSISTANT)
        await (Response(status_code=404) if refused else app)(scope, receive, send)

    return application
