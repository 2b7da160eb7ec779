"""Makes the Touchstone files of reels whose inputs are known, with an analyzer's noise."""
from pathlib import Path

import numpy as np
from program import as_json, matrices, setting

# This takes the single-ended ports 1 to 4 to d1, d2, c1 and c2.
TO_MODES = np.array([[1, 0, -1, 0], [0, 1, 0, -1], [1, 0, 1, 0], [0, 1, 0, 1]]) / np.sqrt(2)


def write_reel(name, frequencies, mixed):
    single = TO_MODES.T @ mixed @ TO_MODES
    rows = (f"{f:.12g} " + "\n".join(" ".join(f"{s.real:.9g} {s.imag:.9g}" for s in row) for row in matrix)
            for f, matrix in zip(frequencies, single))
    Path(name).write_text("# Hz S RI R 50\n" + "\n".join(rows) + "\n")


def make_reels(study, process, count, seed=1, noise=3e-4, spoil=lambda frequencies, s: s, stem="reel"):
    """Returns the files' names, and each reel's true inputs. `noise` is the RMS of the complex error."""
    random = np.random.default_rng(seed)
    names, truths = [f"{stem}{k}.s4p" for k in range(count)], []
    for k, name in enumerate(names):
        solved = as_json("solve", study, "--sample", k, "--seed", seed, *setting(*process, "sampling.method=random"))
        s = spoil(np.array(solved["frequency"]), matrices(solved))
        write_reel(name, solved["frequency"], s + random.normal(0, noise / np.sqrt(2), (*s.shape, 2)) @ [1, 1j])
        truths.append(solved["inputs"])
    return names, truths
