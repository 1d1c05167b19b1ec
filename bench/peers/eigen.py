"""SciPy's side of the matrix benchmark. Each line of standard input is a request; each answer is a line of JSON."""
import json
import resource
import sys
import time

import numpy as np
import scipy
from scipy.io import mmread
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator, eigsh

SETTINGS = dict(k=1, which="LA", tol=1e-8)
matrix = None


def start(seed):
    return np.random.default_rng(seed).uniform(-1, 1, matrix.shape[0])


def peak_bytes():
    # On Linux, ru_maxrss starts from the parent's peak.
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status") as status:
        return 1024 * next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))


def version():
    return {"version": scipy.__version__}


def load(path):
    global matrix
    matrix = csr_matrix(mmread(path), dtype=float)
    return {}


def solve(seed):
    v0 = start(seed)
    began = time.perf_counter()
    value = eigsh(matrix, v0=v0, **SETTINGS)[0][0]
    return {"seconds": time.perf_counter() - began, "value": value}


def count(seed):
    products = 0

    def multiply(x):
        nonlocal products
        products += 1
        return matrix @ x

    eigsh(LinearOperator(matrix.shape, multiply, dtype=float), v0=start(seed), **SETTINGS)
    return {"products": products}


def whole(path):
    idle = peak_bytes()
    began = time.perf_counter()
    load(path)
    read = time.perf_counter() - began
    solved = solve(1)
    return {**solved, "read": read, "seconds": read + solved["seconds"], "bytes": peak_bytes() - idle}


for line in sys.stdin:
    name, *arguments = json.loads(line)
    request = {"version": version, "load": load, "solve": solve, "count": count, "whole": whole}[name]
    print(json.dumps(request(*arguments)), flush=True)
