"""MLflow as a view of the Parquet results: derived from them, and rebuilt from them at will."""

from .tracker import Tracker, TrackingStatus

__all__ = ["Tracker", "TrackingStatus"]
