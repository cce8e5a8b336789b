"""Times CLASS and primpy on the quadratic model, and prints JSON. Run by peers.ts."""
import json
import sys
import time
from statistics import median

import numpy as np

MASS2, N_STAR = 1.5e-12, 55
COMMON = {
    "output": "tCl,mPk", "modes": "s,t", "l_max_scalars": 10, "l_max_tensors": 10,
    "P_k_max_1/Mpc": 1, "primordial_P_k_max_1/Mpc": 85,
}
QUADRATIC = {
    "Pk_ini_type": "inflation_V_end", "N_star": N_STAR,
    "Vparam0": 0, "Vparam1": 0, "Vparam2": MASS2, "Vparam3": 0, "Vparam4": 0,
}


def run_class(settings):
    from classy import Class
    cosmology = Class()
    cosmology.set({**COMMON, **settings})
    began = time.perf_counter()
    cosmology.compute(["primordial"])
    elapsed = time.perf_counter() - began
    table = cosmology.get_primordial()
    cosmology.struct_cleanup()
    return elapsed, table


def class_point(settings, repeats):
    """The primordial module alone: each run less one, just before it, with an analytic spectrum."""
    times = []
    for _ in range(repeats):
        others, _ = run_class({})
        whole, table = run_class({**QUADRATIC, **settings})
        times.append(whole - others)
    return {"seconds": median(times), "k": list(table["k [1/Mpc]"]), "P": list(table["P_scalar(k)"])}


def primpy_point(k, samples, **settings):
    from primpy.efolds.inflation import InflationEquationsN
    from primpy.events import InflationEvent
    from primpy.initialconditions import SlowRollIC
    from primpy.oscode_solver import solve_oscode
    from primpy.potentials import QuadraticPotential
    from primpy.solver import solve
    began = time.perf_counter()
    equations = InflationEquationsN(K=0, potential=QuadraticPotential(Lambda=(4 * np.pi * MASS2) ** 0.25))
    start = SlowRollIC(equations, phi_i=18, N_i=0)
    events = [InflationEvent(equations, +1, terminal=False), InflationEvent(equations, -1, terminal=True)]
    background = solve(ic=start, events=events, t_eval=np.linspace(0, 85, samples))
    background.calibrate_scale_factor(N_star=N_STAR)
    spectrum = solve_oscode(background, k=np.array(k) * background.a0_Mpc, vacuum=("RST",), **settings)
    return {"seconds": time.perf_counter() - began, "k": k, "P": list(spectrum.P_s_RST)}


def speed():
    return {"model": class_point({}, 5), "dense": class_point({"k_per_decade_primordial": 150}, 1)}


def accuracy():
    tighter = [{
        "primordial_inflation_ratio_min": 100 * factor,
        "primordial_inflation_ratio_max": 1 / (50 * factor),
        "primordial_inflation_tol_integration": 1e-3 / factor**3,
        "primordial_inflation_tol_curvature": 1e-3 / factor**2,
        "primordial_inflation_bg_stepsize": 0.005 / factor,
    } for factor in (1, 3, 10)]
    points = [class_point(settings, 3) for settings in tighter]
    k = points[0]["k"]
    primpy_point(k[:3], 2000, fac_beg=100)
    return {"CLASS": points, "primpy": [
        primpy_point(k, samples, fac_beg=depth, fac_end=exit, rtol=rtol)
        for samples, depth, exit, rtol in ((20_000, 1e3, 100, 5e-5), (30_000, 1e4, 300, 5e-5), (100_000, 1e4, 1000, 1e-6))
    ]}


print(json.dumps({"speed": speed, "accuracy": accuracy}[sys.argv[1]]()))
