"""The one temporary folder of a running page. It goes when the page does, however the page is closed."""

import atexit
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

_PREFIX = "tep-app-"
_CONSOLE_CLOSES = (2, 5, 6)  # Windows: its window is closed, the user logs off, or the computer shuts down
_kept_alive: list[object] = []


def use_own_folder() -> None:
    """From now on every temporary file of this process, uploads included, is made in that folder."""
    _remove_abandoned()
    folder = tempfile.tempdir = tempfile.mkdtemp(prefix=f"{_PREFIX}{os.getpid()}-")

    def clear() -> None:
        children = psutil.Process().children(recursive=True)
        for child in children:
            with suppress(psutil.Error):
                child.terminate()
        psutil.wait_procs(children, timeout=1)
        shutil.rmtree(folder, ignore_errors=True)

    def leave(number: int, _: object) -> None:
        clear()
        os._exit(128 + number)

    atexit.register(clear)
    for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), leave)
    _when_the_console_closes(clear)


def _when_the_console_closes(clear: Callable[[], None]) -> None:
    """Windows ends the process before Python would run a signal's handler."""
    if sys.platform == "win32":
        import ctypes

        def on_event(event: int) -> bool:
            if event in _CONSOLE_CLOSES:
                clear()
            return False

        _kept_alive.append(ctypes.WINFUNCTYPE(ctypes.c_bool, ctypes.c_uint)(on_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_kept_alive[-1], True)


def _remove_abandoned() -> None:
    """Those of pages that were killed outright, or lost their power."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*-*"):
        pid = folder.name.removeprefix(_PREFIX).partition("-")[0]
        if pid.isdigit() and not psutil.pid_exists(int(pid)):
            shutil.rmtree(folder, ignore_errors=True)
