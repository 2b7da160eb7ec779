"""skrf_study.py SAMPLES: the study of speed-coax.toml in scikit-rf, which has no coupled lines and so no twinax."""
import json
import sys

import numpy as np
from skrf import Frequency
from skrf.media.coaxial import Coaxial


def main(samples: int) -> None:
    frequency = Frequency(0.05, 20, 400, "GHz")
    losses = np.empty((2, samples, len(frequency)))
    for k, diameter in enumerate(np.random.default_rng(1).normal(0.95e-3, 10e-6, samples)):
        coax = Coaxial(frequency, z0=50, Dint=diameter, Dout=3.12e-3, epsilon_r=2, tan_delta=5e-4, sigma=5.8e7)
        losses[:, k] = -coax.line(1, "m", embed=True, z0=coax.Z0).s_db[:, :, 0].T
    json.dump({"yield": np.mean(losses[0].min(axis=1) >= 36), "median": np.median(losses, axis=1).tolist()}, sys.stdout)


if __name__ == "__main__":
    main(int(sys.argv[1]))
