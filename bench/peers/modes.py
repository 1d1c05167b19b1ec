"""SciPy's side of the modes benchmark. Each line of standard input is a request; each answer is a line of JSON."""
import json
import sys
import time

import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import LinearOperator, eigsh


def lowest(stiffness, mass, count):
    began = time.perf_counter()
    K, M = (mmread(path).tocsc() if path else None for path in (stiffness, mass))
    start = np.random.default_rng(1).uniform(-1, 1, K.shape[0])
    values = eigsh(K, k=count, M=M, sigma=0, tol=1e-8, v0=start)[0]
    return {"seconds": time.perf_counter() - began, "values": sorted(values)}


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
    print(json.dumps({"lowest": lowest, "largest": largest}[name](*arguments)), flush=True)
