"""Designs, conditions, the final check and sweeps, on two local processes and on a Dask cluster of two."""

import os
import sys
from contextlib import closing
from operator import methodcaller
from pathlib import Path
from types import SimpleNamespace

import hullwright
import numpy as np
import psutil
import pytest
import worker_jobs
from command_line import run_json, running
from hullwright.app.optimization.final_check import FinalCheck
from hullwright.app.optimization.search import search
from hullwright.errors import NoSolutionError
from hullwright.optimizer.evaluation import Order, Request
from hullwright.optimizer.pools import Pool, open_pool
from hullwright.optimizer.space import Design
from hullwright.optimizer.workers import ClusterLostError, Job
from study_hulls import evaluator, some_design, study

SMALL_NET = [{"kind": "control_net", "columns": 3, "rows": 1, "move_x": [0, 0]}]
POPULATION = {
    "shape_changes": SMALL_NET,
    "algorithm": {"kind": "nsga2", "population": 10, "generations": 6},
    "constraints": [{"kind": "displacement", "min_change": -0.02}],
}
PROFILE = {
    "shape_changes": SMALL_NET,
    "conditions": [{"fn": 0.4}, {"fn": 0.45, "draft": 6.0, "weight": 2}, {"fn": 0.5}],
    "solver": {"method": "linear", "quality": "coarse"},
}
ROUNDING = (
    1e-4  # A worker may have fewer threads than this process, and the solver works in single precision.
)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    card = str(folder / "scheduler.json")
    local = (
        "--host",
        "127.0.0.1",
        "--dashboard-address",
        "127.0.0.1:0",
        "--no-dashboard",
        "--scheduler-file",
        card,
    )
    worker = (sys.executable, "-m", "dask", "worker", *local, "--no-nanny", "--nthreads", "1")
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(Path(worker_jobs.__file__).parent)}}
    with (
        running(sys.executable, "-m", "dask", "scheduler", *local, "--port", "0", cwd=folder),
        running(*worker, **options) as doomed,
        running(*worker, **options),
    ):
        with Client(scheduler_file=card, timeout=300) as client:
            client.wait_for_workers(2, timeout=300)
            address = client.scheduler.address
        yield SimpleNamespace(address=address, doomed=doomed)


@pytest.fixture(scope="module")
def pools(cluster):
    with closing(open_pool(2)) as processes, closing(open_pool(scheduler=cluster.address)) as remote:
        yield {"processes": processes, "cluster": remote}


@pytest.fixture(params=["processes", "cluster"])
def pool(pools, request):
    return pools[request.param]


def on_both(pool, work):
    return list(pool.in_order(None, [Job(work, seat) for seat in range(2)]))


def gradients(judge):
    """As a gradient search asks: the parent's at once, and a design's after its value."""
    values = some_design(judge)
    requests = [Request(judge.start, Order.GRADIENT), Request(values), Request(values, Order.GRADIENT)]
    parent, _, design = map(judge.evaluate, requests)
    return [each / np.abs(each).max() for each in (parent.gradient, design.gradient)], design.objectives


@pytest.fixture(scope="module")
def serial_gradients():
    return gradients(evaluator(**PROFILE))


def test_each_condition_stays_with_one_worker_and_no_flow_is_solved_twice(pool, serial_gradients):
    judge = evaluator(**PROFILE)
    judge.spread_over(pool)
    on_both(pool, worker_jobs.start_counting)
    found, objectives = gradients(judge)
    # Each condition has the parent's own flow, the parent as a design, and the design.
    assert on_both(pool, worker_jobs.stop_counting) == [[0.4] * 3 + [0.5] * 3, [0.45] * 3]
    np.testing.assert_allclose(found, serial_gradients[0], atol=10 * ROUNDING)
    assert objectives == pytest.approx(serial_gradients[1], rel=ROUNDING)


def checked(pool):
    verification = {"method": "linear", "quality": "coarse", "off_design": True}
    tables = PROFILE | {"conditions": [{"fn": 0.5}], "verification": verification}
    judge, told = evaluator(**tables), []
    written = Design(judge.space, some_design(judge)).hull
    found = FinalCheck(study(**tables), judge.space, written, pool, told.append).of_a_finished_run(False)
    totals = [(point.baseline, point.optimized) for point in found.off_design]
    return np.array(totals, dtype=float), [(event.stage, event.done, event.total) for event in told]


@pytest.fixture(scope="module")
def serial_check():
    return checked(Pool())


def test_the_final_check_and_its_other_speeds_are_shared_out(pool, serial_check):
    on_both(pool, worker_jobs.start_counting)
    totals, told = checked(pool)
    first, second = on_both(pool, worker_jobs.stop_counting)
    assert first and second and len(first + second) == totals.size == 10
    assert totals == pytest.approx(serial_check[0], rel=ROUNDING) and told == serial_check[1]


def test_a_sweep_on_workers_or_a_cluster_is_the_serial_one(samples, cluster, pools):
    speeds, path = [0.5, 0.4, 0.45], samples / "wigley.step"
    hull = hullwright.load(path, waterline=0, bow="-x")
    options = {"method": "linear", "quality": "coarse"}
    serial = hullwright.sweep(hull, speeds, **options).array("rt")
    assert hullwright.sweep(hull, speeds, workers=2, **options).array("rt") == pytest.approx(
        serial, rel=ROUNDING
    )
    on_both(pools["cluster"], worker_jobs.start_counting)
    flags = ("--waterline", 0, "--bow", "-x", "--method", "linear", "--quality", "coarse")
    answer = run_json("resistance", path, "--fn", "0.5,0.4,0.45", *flags, "--scheduler", cluster.address)
    assert [each["rt_n"] for each in answer["results"]] == pytest.approx(serial, rel=ROUNDING)
    first, second = on_both(pools["cluster"], worker_jobs.stop_counting)
    assert sorted(first + second) == sorted(speeds)
    with pytest.raises(hullwright.InputError, match="`workers=0` is out of range"):
        hullwright.sweep(hull, speeds, workers=0)


def test_a_fault_in_a_worker_comes_back_as_itself(pool):
    faulty = evaluator(**POPULATION)
    faulty.objectives = (None,)
    (answer,) = pool.in_order(faulty, [Job(methodcaller("evaluate", Request(faulty.upper)))])
    assert (
        isinstance(answer, AttributeError) and "mean" in str(answer) and "_objectives" in answer.__notes__[0]
    )


class LostWorkers:
    """They answer the first job of their life."""

    has_answered = False

    def run(self, parcel, jobs):
        if not self.has_answered:
            self.has_answered = True
            yield 0, "from a worker"
        raise ClusterLostError("The Dask cluster failed.")

    def close(self):
        pass


def test_lost_workers_end_a_search_without_failing_a_design_and_do_not_end_a_check(tmp_path):
    judge = evaluator(**PROFILE)
    judge.spread_over(Pool(LostWorkers()))
    with pytest.raises(ClusterLostError):
        judge.evaluate(Request(some_design(judge)))
    with pytest.raises(NoSolutionError, match=r"cluster failed\. Every design so far is kept"):
        search(study(**PROFILE), judge, tmp_path, pool=Pool(LostWorkers()), resume=False, tell=print)
    pool = Pool(LostWorkers())
    pool.falls_back = True
    assert on_both(pool, worker_jobs.process_id) == ["from a worker", os.getpid()] and pool.failure


def searched(out, pool, tell=lambda event: None):
    found = search(study(**POPULATION), evaluator(**POPULATION), out, pool=pool, resume=False, tell=tell)
    return {n: (d.status, d.values.tolist(), d.objectives.tolist()) for n, d in found.problem.designs.items()}


def test_workers_and_a_cluster_that_loses_one_give_the_serial_run(pools, cluster, tmp_path):
    serial = searched(tmp_path / "serial", Pool())
    assert searched(tmp_path / "local", pools["processes"]) == serial
    remote = searched(
        tmp_path / "cluster", pools["cluster"], lambda e: e.done == 25 and cluster.doomed.kill()
    )
    assert remote == serial and cluster.doomed.wait(60) != 0
    assert len(set(on_both(pools["cluster"], worker_jobs.process_id))) == 1


def test_a_killed_worker_is_replaced_and_ctrl_c_waits_for_none(pools):
    pool = pools["processes"]
    first, second = on_both(pool, worker_jobs.process_id)
    psutil.Process(first).kill()
    new, same = on_both(pool, worker_jobs.process_id)
    assert same == second and new not in (first, second)
    answers = pool.run(None, [Job(worker_jobs.never_ends), Job(worker_jobs.process_id)])
    assert next(answers) == (1, second)
    with pytest.raises(KeyboardInterrupt):
        answers.throw(KeyboardInterrupt)
    assert not (psutil.pid_exists(new) or psutil.pid_exists(second))
    assert on_both(pool, worker_jobs.process_id) == [os.getpid()] * 2
