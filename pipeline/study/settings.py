"""A sweep as the rest of the pipeline sees it: composed, checked and frozen."""

from dataclasses import dataclass, field

from .functions import UserFunction
from .jobs import RunOptions
from .plan import Plan


@dataclass(frozen=True)
class ExecutorSettings:
    kind: str = "ray"  # or "local"
    address: str | None = None  # None: RAY_ADDRESS, else a Ray of our own
    workers: int | None = None  # None: one a core


@dataclass(frozen=True)
class TrackingSettings:
    enabled: bool = True
    uri: str | None = None  # None: MLFLOW_TRACKING_URI, else mlflow.db in the current folder
    experiment: str = "netsiege"
    patience: float = 20  # seconds to wait for a stalled MLflow after the last run
    wait: float = 120  # logging that would take more seconds after the last run is left to `sync`
    tags: dict[str, str] | None = None  # the user's own, for each MLflow run


@dataclass(frozen=True)
class Settings:
    plan: Plan
    out: str  # a folder or an s3:// address
    name: str | None = None  # None: that of the folder
    executor: ExecutorSettings = field(default_factory=ExecutorSettings)
    tracking: TrackingSettings = field(default_factory=TrackingSettings)
    options: RunOptions = field(default_factory=RunOptions)
    retry_failed: bool = True
    keep_alive: float = 300  # seconds that a Ray of our own and MLflow's process wait for a sweep
    yaml: str = ""  # the resolved config
    command: str = ""  # what to type to resume
    readings: tuple[str, ...] = ()  # for the user: what was read from each start file
    notes: tuple[str, ...] = ()  # for the user: what has no effect

    @property
    def functions(self) -> list[UserFunction]:
        """The user's own code: her starts, adversaries and measures."""
        measures = (extra.function for extra in self.options.measures)
        return [*self.plan.functions, *(f for f in measures if isinstance(f, UserFunction))]
