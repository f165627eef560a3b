"""Independent tasks on several cores, with the results in order. The number of cores changes no result.

The workers are loky's, which need no ``if __name__ == "__main__"`` and so work on Windows and in notebooks. This
process takes tasks too, so a short job does not wait for a worker to start.
"""

import atexit
import gc
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import TypeVar

from threadpoolctl import threadpool_limits

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Own = TypeVar("Own")
_MOST_CORES = 4  # unless the settings ask for more: each worker holds its own copy of the libraries
_IDLE_S = 120
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_NO_RESTART = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e12"}  # loky would take the loading of a library for a leak
SAFE_PATH = {"PYTHONSAFEPATH": "1"}  # or a new Python would import a user's random.py from the current folder
# What workers load for the index: for its fits, and then for its tables and figures.
FOR_THE_FITS = ["spatial.estimation", "tep_index.index.production.filling"]
FOR_THE_INDEX = [*FOR_THE_FITS, "geopandas", "tep_index.report.drawing"]
_no_workers = threading.Event()
_busy = threading.Lock()  # held while tasks are being spread, and always in a worker


_prepared: dict[int | None, list[Future]] = {}  # by number of cores: the work that `side_by_side` gave out


def _wait_for_the_end_of(pid: int) -> None:
    """Windows keeps giving a process the number of its dead parent, so the parent itself is watched."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.3)


def _become_worker(parent: int) -> None:
    def leave_with_parent() -> None:
        _wait_for_the_end_of(parent)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the main process to answer
    gc.set_threshold(1_000_000)
    atexit.register(os._exit, 0)  # it holds nothing to save, and unloading its libraries would take a second
    _busy.acquire()
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _load(module: str) -> None:
    if module not in sys.modules:
        import_module(module)
        gc.freeze()


@contextmanager
def _safe_path() -> Iterator[None]:
    """For the helpers that loky starts beside its workers, which take this process's environment."""
    added = SAFE_PATH.keys() - os.environ.keys()
    os.environ.update({name: SAFE_PATH[name] for name in added})
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def cores_used(cores: int | None) -> int:
    import loky

    return cores or min(loky.cpu_count(), _MOST_CORES)


def _workers(cores: int | None) -> tuple[Executor | None, int]:
    """The pool and its size. Where the system will start no worker, this process does all the tasks."""
    import loky

    count = cores_used(cores) - 1
    if count < 1 or _no_workers.is_set():
        return None, 0
    try:
        with _safe_path():
            pool = loky.get_reusable_executor(
                count,
                timeout=_IDLE_S,
                initializer=_become_worker,
                initargs=(os.getpid(),),
                env=_ONE_THREAD | _NO_RESTART | SAFE_PATH,
            )
            pool.submit(int)  # the first task is what starts them
    except Exception:
        _no_workers.set()
        return None, 0
    return pool, count


def prepare(cores: int | None, *modules: str) -> None:
    """Have the workers start and load what they will need, while this process does something else."""
    pool, count = _workers(cores)
    _prepared.setdefault(cores, [])
    if pool is None:
        return
    for module in modules:
        for _ in range(count):
            pool.submit(_load, module)


@contextmanager
def freed_afterwards(cores: int | None) -> Iterator[None]:
    """At the end, free what was made meanwhile and is no longer used, here and in the workers.

    Only the collector of cycles can, and for speed it seldom runs by itself. It is spared all that is older.
    """
    gc.freeze()
    try:
        yield
        pool, count = _workers(cores) if cores in _prepared else (None, 0)
        for _ in range(count):
            assert pool is not None
            pool.submit(gc.collect)
        gc.collect()
    finally:
        gc.unfreeze()


def meanwhile(work: Callable[[], Outcome], cores: int | None) -> Callable[[], Outcome]:
    """Work whose outcome is wanted later: call what this returns to get it.

    It starts at once if a prepared worker is free. If none is, or if it fails there, it is done in this process when
    it is asked for, where its error is at home.
    """
    future = _given_to_a_worker(work, cores)

    def outcome() -> Outcome:
        if future is None or future.exception():
            return work()
        return future.result()

    return outcome


def side_by_side(
    here: Callable[[], Own], there: Callable[[], Outcome], cores: int | None
) -> tuple[Own, Outcome]:
    """The outcomes of two independent pieces of work. The second goes to a prepared worker, if one is free."""
    outcome_there = meanwhile(there, cores)
    return here(), outcome_there()


def _given_to_a_worker(work: Callable[[], Outcome], cores: int | None) -> Future[Outcome] | None:
    if cores not in _prepared or _busy.locked():
        return None
    pool, count = _workers(cores)
    _prepared[cores] = [future for future in _prepared[cores] if not future.done()]
    if pool is None or len(_prepared[cores]) >= count:
        return None
    _prepared[cores].append(pool.submit(work))
    return _prepared[cores][-1]


def spread(
    work: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    cores: int | None,
    on_done: Callable[[int, int], None] = lambda done, total: None,
) -> list[Outcome]:
    """``work`` is a function of a module, or a ``partial`` of one. Inside a task, further tasks run one by one."""
    jobs: list[tuple[Task, Future]] = [(task, Future()) for task in tasks]
    waiting = deque(jobs)
    is_outermost = len(jobs) > 1 and _busy.acquire(blocking=False)
    try:
        pool, count = _workers(cores) if is_outermost else (None, 0)
        for _ in range(min(count, len(jobs) - 1)):
            threading.Thread(target=_feed, args=(pool, work, waiting), daemon=True).start()
        with threadpool_limits(1):  # as in the workers; the arrays are too small to gain from threads
            while job := _next(waiting):
                on_done(sum(future.done() for _, future in jobs), len(jobs))
                job[1].set_result(work(job[0]))
            # A task that failed in a worker, or whose worker died, is done again here, where its error is at home.
            return [work(task) if future.exception() else future.result() for task, future in jobs]
    finally:
        waiting.clear()
        if is_outermost:
            _busy.release()


def _next(waiting: deque[tuple[Task, Future]]) -> tuple[Task, Future] | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _feed(pool: Executor, work: Callable, waiting: deque) -> None:
    """Keep one worker busy, once it is ready."""
    job = None
    try:
        pool.submit(_load, getattr(work, "func", work).__module__).result()
        while job := _next(waiting):
            job[1].set_result(pool.submit(work, job[0]).result())
    except Exception as error:
        if job is not None:
            job[1].set_exception(error)
