"""Draws segments in local processes. They end when their input closes, so none outlives its parent."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fiddlehead.kernels import thread_count
from fiddlehead.render import segment


class Workers:
    # Plain child processes rather than multiprocessing, which would run an unguarded script again in each.
    def __init__(self, count: int) -> None:
        self.count = count
        threads = str(max(1, thread_count() // count))
        environment = os.environ | {"FIDDLEHEAD_THREADS": threads, "PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-c", f"import {__name__} as workers; workers.serve()"]
        pipe = subprocess.PIPE
        errors = subprocess.DEVNULL if sys.__stderr__ is None else None  # a worker needs somewhere to print
        self._processes = [
            subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, env=environment, start_new_session=True)
            for _ in range(count)
        ]
        self._idle: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for process in self._processes:
            self._idle.put(process)
        self._threads = ThreadPoolExecutor(count)

    def submit(self, packed: bytes) -> Callable[[], dict[str, Any]]:
        """Start a segment. The function returned waits for its result."""
        return self._threads.submit(self._exchange, packed).result

    def _exchange(self, packed: bytes) -> Any:
        process = self._idle.get()
        try:
            pickle.dump(packed, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return {"error": f"a worker process died with status {process.wait()}; --resume continues from here"}
        finally:
            self._idle.put(process)

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            with contextlib.suppress(OSError), process:  # closes the pipes, and waits
                pass


def serve() -> None:
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a generator's print() must not land among the results
    sys.stdout = sys.stderr  # which spells out what its encoding lacks
    # On Windows, a library that looks at descriptor 0 as it loads would wait for the thread that is reading it.
    requests = os.fdopen(os.dup(0), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                waiting.put(pickle.load(requests))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(segment.run(waiting.get()), results)
        results.flush()
