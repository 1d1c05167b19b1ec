"""SciPy's curve_fit with its defaults, answering one JSON request a line."""
import json
import re
import sys
import time
import warnings

import numpy as np
from scipy.optimize import curve_fit

warnings.simplefilter("ignore")


def model_of(expression, names):
    """A NumPy function from one of the benchmark's own JavaScript expressions."""
    expression = re.sub(r"^(.*) \? (.*) : (.*)$", r"np.where(\1, \2, \3)", expression.replace("Math.", "np."))
    return eval(f"lambda t, {', '.join(names)}: {expression}")


def fit(expression, x0, t, y):
    """The solution and its sum of squares, or nothing where curve_fit gives up."""
    model, t, y = model_of(expression, x0), np.array(t), np.array(y)
    try:
        x, _ = curve_fit(model, t, y, list(x0.values()))
    except RuntimeError:
        return {}
    f = np.sum((model(t, *x) - y) ** 2)
    return {"x": x.tolist(), "f": float(f)} if np.isfinite(f) else {}


def timed(expression, x0, path):
    """Seconds for a fit with its errors. The file has the doubles of t and then of y."""
    t, y = np.fromfile(path).reshape(2, -1)
    model = model_of(expression, x0)
    began = time.perf_counter()
    x, covariance = curve_fit(model, t, y, list(x0.values()))
    errors = np.sqrt(np.diag(covariance))
    return {"seconds": time.perf_counter() - began, "x": x.tolist(), "errors": errors.tolist()}


def read(path):
    """Seconds of processor time for loadtxt."""
    began = time.process_time()
    np.loadtxt(path, delimiter=",", skiprows=1)
    return time.process_time() - began


for line in iter(sys.stdin.readline, ""):
    name, *arguments = json.loads(line)
    print(json.dumps({"fit": fit, "timed": timed, "read": read}[name](*arguments)), flush=True)
