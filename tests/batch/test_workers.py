import math
import multiprocessing
import os
import time

import pytest

from mirost import MirostError, read_table
from mirost.batch.workers import run_tasks


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_task_comes_back_with_its_result_or_its_error(tmp_path, jobs):
    (tmp_path / "a").write_text("1,2\n3,4\n")
    results = dict(run_tasks(read_table, [tmp_path / "a", tmp_path / "b"], jobs=jobs))
    assert results[tmp_path / "a"].rows == [["1", "2"], ["3", "4"]]
    assert isinstance(results[tmp_path / "b"], MirostError)


def test_one_task_runs_in_this_process():
    assert list(run_tasks(lambda _: os.getpid(), ["task"], jobs=4)) == [("task", os.getpid())]


def test_a_worker_s_other_exception_is_raised():
    with pytest.raises(ValueError, match=r"math domain|nonnegative"):
        list(run_tasks(math.sqrt, [4, -1], jobs=2))


def test_dead_workers_are_replaced():
    results = dict(run_tasks(os._exit, [1, 2, 3], jobs=2))
    assert sorted(results) == [1, 2, 3]
    assert all("died" in str(error) for error in results.values())


def test_closing_stops_the_workers():
    results = run_tasks(time.sleep, [0, 3600], jobs=2)
    assert next(results) == (0, None)
    results.close()
    assert not multiprocessing.active_children()
