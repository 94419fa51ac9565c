"""Running independent tasks in this process, in local processes, or on a Dask cluster."""

from exactstoch.executor.opening import Executor, InProcess, open_executor
from exactstoch.executor.tasks import WorkerLost, stop_if_cancelled

__all__ = ["Executor", "InProcess", "WorkerLost", "open_executor", "stop_if_cancelled"]
