"""SciPy's L-BFGS-B, answering one JSON request a line."""
import json
import sys
import time

import numpy as np
from scipy.optimize import minimize


def iteration(n, memory, iterations):
    """Seconds per iteration on the chain of bench/solver/chain.mjs, less the objective's."""
    inside = 0.0

    def chain(x):
        nonlocal inside
        began = time.perf_counter()
        links = np.diff(x, prepend=0.0)
        g = x * x * x + 2 * links
        g[:-1] -= 2 * links[1:]
        f = np.sum(links * links) + np.sum(np.square(x * x)) / 4
        inside += time.perf_counter() - began
        return f, g

    marks = []
    options = {"maxcor": memory, "maxiter": 2 * memory + iterations, "ftol": 0, "gtol": 0}
    x0 = np.sin(np.arange(n, dtype=float) ** 2)
    minimize(chain, x0, jac=True, method="L-BFGS-B", options=options,
             callback=lambda _: marks.append(time.perf_counter() - inside))
    return {"seconds": (marks[-1] - marks[2 * memory - 1]) / (len(marks) - 2 * memory)}


def rosenbrock(x0, solves):
    """Processor seconds for one solve of the chained Rosenbrock function, with default options."""
    def value_and_gradient(x):
        valley, rest = x[1:] - x[:-1] ** 2, 1 - x[:-1]
        g = np.zeros_like(x)
        g[:-1] = -400 * valley * x[:-1] - 2 * rest
        g[1:] += 200 * valley
        return 100 * valley @ valley + rest @ rest, g

    began = time.thread_time()
    for _ in range(solves):
        result = minimize(value_and_gradient, np.array(x0, dtype=float), jac=True, method="L-BFGS-B")
    return {"seconds": (time.thread_time() - began) / solves, "iterations": int(result.nit)}


def defaults(x0):
    """Minimises with default options, asking the caller for f and its gradient at each point."""
    def remote(x):
        print(json.dumps({"x": x.tolist()}), flush=True)
        f, g = json.loads(sys.stdin.readline())
        return float(f), np.array([float(entry) for entry in g])

    result = minimize(remote, np.array(x0, dtype=float), jac=True, method="L-BFGS-B")
    return {"solution": result.x.tolist(), "success": bool(result.success), "evaluations": int(result.nfev)}


for line in iter(sys.stdin.readline, ""):
    name, *arguments = json.loads(line)
    print(json.dumps({"iteration": iteration, "rosenbrock": rosenbrock, "defaults": defaults}[name](*arguments)), flush=True)
