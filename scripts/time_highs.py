#!/usr/bin/env python3
"""Times SciPy's HiGHS, with presolve off, on LP files from `axsim schedule --export-lp`."""

import re
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix


def solve(text: str) -> tuple[float, float]:
    """Returns the optimum, and the CPU seconds of the solver alone."""
    objective, rest = text.split("Maximize")[1].split("Subject To")
    values = np.array(re.findall(r"\+ (\S+) x", objective), dtype=float)
    rows = [re.findall(r"x(\d+)", row) for row in rest.split("<= 1")[:-1]]
    columns = np.concatenate(rows).astype(np.int32)
    starts = np.cumsum([0] + [len(row) for row in rows]).astype(np.int32)
    matrix = csr_matrix((np.ones(len(columns)), columns, starts))
    began = time.process_time()
    result = milp(
        -values,
        constraints=LinearConstraint(matrix, -np.inf, 1),
        integrality=np.ones(len(values)),
        bounds=Bounds(0, 1),
        options={"presolve": False},
    )
    return -result.fun, time.process_time() - began


for path in sys.argv[1:]:
    optimum, seconds = solve(Path(path).read_text())
    print(f"{path} {optimum:.3f} {seconds:.3f}")
