"""SciPy's side of the modes benchmark. Each line of standard input is a request; each answer is a line of JSON."""
import json
import os
import sys
import time

import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import LinearOperator, eigs, eigsh


def peak_bytes():
    """From /proc, since getrusage carries over the peak of the process that started this one."""
    if not os.path.exists("/proc/self/status"):
        return 0
    with open("/proc/self/status") as status:
        return 1024 * next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))


def several(matrix, mass, options):
    idle = peak_bytes()
    began = time.perf_counter()
    K, M = (mmread(path).tocsc() if path else None for path in (matrix, mass))
    common = {"k": options["count"], "tol": 1e-8, "v0": np.random.default_rng(1).uniform(-1, 1, K.shape[0])}
    if options.get("which") == "rightmost":
        values = eigs(K.tocsr(), which="LR", **common)[0].real
    else:
        values = eigsh(K, M=M, sigma=options.get("near", 0), **common)[0]
    return {"seconds": time.perf_counter() - began, "values": sorted(values), "bytes": peak_bytes() - idle}


def largest(path, count):
    matrix = mmread(path).tocsr()
    products = 0

    def multiply(x):
        nonlocal products
        products += 1
        return matrix @ x

    start = np.random.default_rng(1).uniform(-1, 1, matrix.shape[0])
    values = eigsh(LinearOperator(matrix.shape, multiply, dtype=float), k=count, which="LA", tol=1e-8, v0=start)[0]
    return {"products": products, "values": sorted(values, reverse=True)}


for line in sys.stdin:
    name, *arguments = json.loads(line)
    print(json.dumps({"several": several, "largest": largest}[name](*arguments)), flush=True)
