import math
import os
import threading
import time
from functools import partial

import pandas as pd
import pytest

from tep_index import Settings, assess, parallel
from tep_index.parallel import spread


def test_results_come_in_order_and_errors_come_home():
    assert spread(math.sqrt, [9, 4, 1], 2) == [3, 2, 1]
    with pytest.raises(ValueError, match="domain"):
        spread(math.sqrt, [9, -4, -1], 2)


def test_the_number_of_cores_changes_no_result():
    options = {"years": [1995, 2024], "search_starts": 8}
    one, two = (assess(settings=Settings(cores=cores).changed({"assessment": options})) for cores in (1, 2))
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(two.tables[name], table, check_exact=True)


def test_work_for_later_goes_to_a_prepared_worker_and_its_errors_come_home(monkeypatch):
    monkeypatch.setattr(parallel, "_prepared", {})
    assert parallel.later(os.getpid, 2)() == os.getpid()
    parallel.prepare(2)
    assert parallel.later(os.getpid, 2)() != os.getpid()
    with pytest.raises(ValueError, match="eggs"):
        parallel.later(partial(int, "eggs"), 2)()


def test_work_that_finds_the_worker_busy_stays_here_unless_it_waits_its_turn(monkeypatch):
    monkeypatch.setattr(parallel, "_prepared", {})
    parallel.prepare(2)
    parallel.later(partial(time.sleep, 1), 2)
    here, there = parallel.later(os.getpid, 2), parallel.later(os.getpid, 2, in_turn=True)
    assert here() == os.getpid() != there()


def test_where_no_worker_can_start_the_work_is_still_done(monkeypatch):
    monkeypatch.setattr(parallel, "_no_workers", threading.Event())
    monkeypatch.setattr("loky.get_reusable_executor", lambda *_, **__: os.stat("no semaphores"))
    parallel.prepare(2, "math")
    assert (parallel.later(os.getpid, 2)(), spread(math.sqrt, [9, 4], 2)) == (os.getpid(), [3, 2])
    assert parallel.later(os.getpid, 2, in_turn=True)() == os.getpid()
