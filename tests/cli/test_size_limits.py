"""Input past a stated limit is refused at once, in little memory."""
import os
import resource
import subprocess
from pathlib import Path

import pytest
from program import ROUND, SANITIZED, command

STUDY = ROUND.read_text()
GAUGE = STUDY.replace('diameter = "0.535 mm"', 'diameter = { file = "big.csv", unit = "mm", column = 1 }')
CASES = {
    "study": ({"s.toml": 60_000_000}, "50 MB"),
    "lists": ({"s.toml": "a = " + "[" * 100_000}, "deep"),
    "tables": ({"s.toml": "a = " + "{a = " * 100_000}, "deep"),
    "dotted keys": ({"s.toml": "a." * 100_000 + "a = 1"}, "deep"),
    "limits": ({"s.toml": STUDY + '[[limit]]\nmetric = "il"\nmax = "9 dB"\n' * 5000}, "the most is 100"),
    "variations": ({"s.toml": STUDY + "".join(f'[[along]]\nname = "v{i}"\ninput = "wire1.offset_x"\nkind = "random"\n'
                                              'sigma = 0\ncorrelation_length = "1 m"\n' for i in range(99))}, "at most 8"),
    "sweep": ({"s.toml": STUDY + '[[sweep]]\nkey = "cable.length"\nstart = "1 m"\nstop = "2 m"\npoints = 1e9\n'}, "100000"),
    "frequencies": ({"s.toml": STUDY.replace("points = 800", "points = 1e12")}, "100001"),
    "gauge": ({"s.toml": GAUGE, "big.csv": 30_000_000}, "20 MB"),
    "rows": ({"s.toml": GAUGE, "big.csv": "1\n" * 9_000_000}, "1000000 rows"),
    "columns": ({"s.toml": GAUGE, "big.csv": "1," * 5_000_000}, "1000 columns"),
    "touchstone": ({"big.s4p": 2_000_000_000}, "1000 MB"),
    "ports": ({"big.s4p": "[Version] 2.0\n# Hz S RI\n[Number of Ports] 2000000000\n[Network Data]\n1 0 0"}, "4096"),
    "points": ({"big.s4p": "[Version] 2.0\n# Hz S RI\n[Number of Ports] 4096\n[Number of Frequencies] 2000000000\n"
                           "[Network Data]\n1 0 0"}, "big.s4p"),
}


def limit_memory():
    # A sanitizer reserves terabytes of addresses.
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (500_000_000, 500_000_000))


@pytest.mark.parametrize("case", CASES)
def test_it_is_refused_with_its_limit(case):
    files, cause = CASES[case]
    for name, content in files.items():
        Path(name).write_text(content if isinstance(content, str) else "#")
        if isinstance(content, int):
            os.truncate(name, content)
    done = subprocess.run(command("check" if "s.toml" in files else "inspect", next(iter(files))),
                          capture_output=True, text=True, timeout=120, preexec_fn=limit_memory)
    assert done.returncode == 2 and cause in done.stderr and len(done.stderr) < 20_000
