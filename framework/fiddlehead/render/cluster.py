"""Draws segments on a Dask cluster."""

import time
from collections.abc import Callable
from typing import Any

from fiddlehead.errors import FiddleheadError, RenderError, describe

PATIENCE = 60  # seconds to wait on a cluster that has no workers


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise FiddleheadError("a scheduler needs the cluster extra: pip install 'fiddlehead[cluster]'") from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise RenderError(f"cannot reach a Dask scheduler at {address}: {describe(error)}") from None

    @property
    def count(self) -> int:
        return max(1, len(self._client.nthreads()))

    def submit(self, packed: bytes) -> Callable[[], dict[str, Any]]:
        """Start a segment. The function returned waits for its result; Dask redoes the work of a lost worker."""

        def task(work: bytes) -> Any:  # sent by value, so that the scheduler needs no Fiddlehead
            try:
                from fiddlehead.render.segment import run
            except ImportError as error:
                return {"error": f"a worker cannot import fiddlehead ({error}); install it there"}
            return run(work)

        future = self._client.submit(task, packed, pure=False)
        return lambda: self._result(future)

    def _result(self, future: Any) -> Any:
        staffed = time.monotonic()
        while time.monotonic() - staffed < PATIENCE:
            try:
                return future.result(timeout=2)
            except TimeoutError:
                staffed = time.monotonic() if self._client.nthreads() else staffed
            except Exception as error:
                return {"error": f"the cluster failed: {describe(error)}"}
        return {"error": f"the cluster has had no workers for {PATIENCE} s; start some with 'dask worker ADDRESS'"}

    def close(self) -> None:
        self._client.close()
