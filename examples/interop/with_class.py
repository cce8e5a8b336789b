"""CLASS, fed our table for quadratic inflation, against its own inflation module."""
import subprocess
import tempfile

import numpy as np
from classy import Class

from command import PRIMORDIAL, ROOT


def temperature(**primordial):
    cosmology = Class()
    cosmology.set({"output": "tCl", "modes": "s,t", **primordial})
    cosmology.compute()
    return cosmology.raw_cl(2500)["tt"][2:]


with tempfile.TemporaryDirectory() as folder:
    table = f"{folder}/Pk.dat"
    subprocess.run([*PRIMORDIAL, ROOT / "examples/quadratic.ini", "--format", "external", "-o", table], check=True)
    ours = temperature(Pk_ini_type="external_Pk", command=f"cat {table}")
own = temperature(Pk_ini_type="inflation_V_end", Vparam0=0, Vparam1=0, Vparam2=1.5e-12, N_star=55)

worst = np.max(np.abs(ours / own - 1))
print(f"CLASS: C_l^TT from our table differs from its own by at most {worst:.1e}")
assert worst < 1e-3
