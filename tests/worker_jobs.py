"""Jobs for the tests of workers, in a module that a worker imports quickly."""

import os
import time

from hullwright.solver.rankine.flow_solver import FlowSolver

solved = []
_solve = FlowSolver._solve


def counting(self, *arguments):
    solved.append(self._fn)
    return _solve(self, *arguments)


def start_counting(subject):
    solved.clear()
    FlowSolver._solve = counting


def stop_counting(subject):
    """The Froude number of each flow that this process has solved."""
    FlowSolver._solve = _solve
    return sorted(solved)


def process_id(subject):
    return os.getpid()


def never_ends(subject):
    time.sleep(3600)
