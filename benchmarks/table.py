"""The speed-up of `mpsunrise table --jobs 2`, and its peak memory at 10,000 and 100,000 rows.

python benchmarks/table.py [--points N] [--repeats N]      (POSIX; needs two idle cores)
"""

from __future__ import annotations

import argparse
import filecmp
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS_A_POINT = 7  # S, T1 to T3, Tbar1 to Tbar3


def run(output: Path, points: int, digits: int, jobs: int) -> tuple[float, float, float]:
    """Seconds, processor seconds of all processes, and the peak memory in MB of the largest process."""
    output.unlink(missing_ok=True)
    # The spacing is 0.01, so the points are short decimals, and they cross every special point.
    table = f"table --masses2 2 3 5 --convention tsil --s-range -100 {points - 10_001}e-2 {points} --digits {digits}"
    words = [sys.executable, "-m", "mpsunrise", *table.split(), "--jobs", str(jobs), "--output", str(output)]
    began = time.perf_counter()
    with subprocess.Popen(words, stderr=subprocess.PIPE) as child:
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(child.communicate()[1].decode())
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=40_001, help="the length of the timed table")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        files = {jobs: Path(folder, f"{jobs}.csv") for jobs in (1, 2)}
        rounds = [[run(files[jobs], options.points, 40, jobs) for jobs in files] for _ in range(options.repeats)]
        if not filecmp.cmp(files[1], files[2], shallow=False):
            raise SystemExit("the two tables differ")
        one, two = (statistics.median(found[0] for found in runs) for runs in zip(*rounds, strict=True))
        busy = [statistics.median(found[1] for found in runs) for runs in zip(*rounds, strict=True)]
        print(
            f"{options.points} points, 40 digits: one job {one:.1f} s, two {two:.1f} s, {one / two:.2f} times as fast"
        )
        print(f"processor time: one job {busy[0]:.1f} s, two {busy[1]:.1f} s")
        for jobs in files:
            for rows in (10_000, 100_000):
                megabytes = run(files[jobs], -(-rows // ROWS_A_POINT), 20, jobs)[2]
                print(f"{rows} rows, --jobs {jobs}: peak memory {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
