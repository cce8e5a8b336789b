"""A Cobaya theory that gives CAMB its primordial spectra, from one running `primordial lines`."""
import json
import subprocess

from cobaya.log import LoggedError
from cobaya.theory import Theory

from command import PRIMORDIAL


class Primordial(Theory):
    #: The fixed part of the model, as .ini keys. Sampled keys are named in `input_params`.
    model: dict = {}
    #: With no count, the points are chosen to resolve any feature.
    k: dict = {"min": 1e-6, "max": 100}

    def initialize(self):
        self.process = subprocess.Popen([*PRIMORDIAL, "lines"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def get_can_provide_params(self):
        return ["A_s", "n_s", "alpha_s", "r", "n_t"]

    def calculate(self, state, want_derived=True, **parameters):
        print(json.dumps({"model": {**self.model, **parameters}, "k": self.k}), file=self.process.stdin, flush=True)
        result = json.loads(self.process.stdout.readline())
        if "error" in result:
            if result["error"]["unphysical"]:
                return False
            raise LoggedError(self.log, "%s", result["error"]["message"])
        for message in result["notes"] + [warning["message"] for warning in result["warnings"]]:
            self.log.warning("%s", message)
        state["result"] = result
        state["derived"] = {name: result["derived"][name] for name in self.output_params}

    def _table(self, column):
        result = self.current_state["result"]
        return {"log_regular": False, "k": result["k"], "Pk": result[column], "effective_ns_for_nonlinear": result["derived"]["n_s"]}

    def get_primordial_scalar_pk(self):
        return self._table("P_scalar")

    def get_primordial_tensor_pk(self):
        return self._table("P_tensor")

    def close(self, *args):
        self.process.communicate()
