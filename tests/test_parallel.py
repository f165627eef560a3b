import math
import os
import subprocess
import sys
import threading
import time
from functools import partial

import pandas as pd
import pytest

from tep_index import Settings, assess, parallel
from tep_index.parallel import side_by_side, spread


def test_results_come_in_order_and_errors_come_home():
    assert spread(math.sqrt, [9, 4, 1], 2) == [3, 2, 1]
    with pytest.raises(ValueError, match="domain"):
        spread(math.sqrt, [9, -4, -1], 2)


@pytest.mark.slow
def test_the_number_of_cores_changes_no_result():
    options = {"years": [1995, 2024], "search_starts": 8}
    one, two = (assess(settings=Settings(cores=cores).changed({"assessment": options})) for cores in (1, 2))
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(two.tables[name], table, check_exact=True)


def test_the_second_work_goes_to_a_prepared_worker_and_its_errors_come_home(monkeypatch):
    monkeypatch.setattr(parallel, "_prepared", {})
    assert side_by_side(os.getpid, os.getpid, 2) == (os.getpid(), os.getpid())
    parallel.prepare(2)
    here, there = side_by_side(os.getpid, os.getpid, 2)
    assert here == os.getpid() != there
    with pytest.raises(ValueError, match="eggs"):
        side_by_side(os.getpid, partial(int, "eggs"), 2)


def test_work_that_finds_the_worker_busy_stays_here(monkeypatch):
    monkeypatch.setattr(parallel, "_prepared", {})
    parallel.prepare(2)
    inner, _ = side_by_side(partial(side_by_side, os.getpid, os.getpid, 2), partial(time.sleep, 1), 2)
    assert inner == (os.getpid(), os.getpid())


def test_where_no_worker_can_start_the_work_is_still_done(monkeypatch):
    monkeypatch.setattr(parallel, "_no_workers", threading.Event())
    monkeypatch.setattr("loky.get_reusable_executor", lambda *_, **__: os.stat("no semaphores"))
    parallel.prepare(2, "math")
    assert (side_by_side(int, os.getpid, 2)[1], spread(math.sqrt, [9, 4], 2)) == (os.getpid(), [3, 2])


def test_a_worker_sees_its_parent_die_where_the_system_keeps_its_number(monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        monkeypatch.setattr(os, "getppid", lambda: parent.pid)  # as on Windows
        watch = threading.Thread(target=parallel._wait_for_the_end_of, args=(parent.pid,), daemon=True)
        watch.start()
        watch.join(0.5)
        assert watch.is_alive()
        parent.kill()
        watch.join(30)
        assert not watch.is_alive()
