"""Commands as whole processes, beside the same commands of release 1, in CPU seconds.

python benchmarks/since_release.py [WORD ...]     only the rows that hold one of those words

It needs a clone with its history. Release 1 takes about ten minutes for all the rows.
"""

from __future__ import annotations

import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASE = "847cba4"
ROOT = Path(__file__).resolve().parents[1]
COMMANDS = [
    "show spline:2,24",
    "show spline:2,30",
    "values db2 --level 13",
    "values db4 --level 15",
    "prove heller:3,400",
    "prove db1000 --certificate db1000.json",
    "verify db1000.json",
    "prove cosine:64,1 --certificate cosine64.json",
    "verify cosine64.json",
    "prove cosine:2,6 --certificate cosine26.json",
    "verify cosine26.json",
    "analyze db128",
    "show coif60",
]
ROUNDS = 3
SECONDS_WORTH_REPEATING = 20
PATIENCE_SECONDS = 120


def cpu_seconds(tree: Path, command: str, folder: Path) -> float:
    """Of the package in that tree, with its files in that folder. Infinite if it is cut off."""
    environment = {**os.environ, "PYTHONPATH": str(tree)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    process = subprocess.Popen(
        [sys.executable, "-m", "mwave_exact", *command.split()],
        cwd=folder,
        env=environment,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE_SECONDS,) * 2),
    )
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) in (-signal.SIGXCPU, -signal.SIGKILL):
        return math.inf
    if status:
        raise SystemExit(f"mwave {command} failed in {tree}")
    return usage.ru_utime + usage.ru_stime


def row(command: str, old: Path, new: Path) -> str:
    """The best times of both versions, which alternate."""
    before: list[float] = []
    now: list[float] = []
    for _ in range(ROUNDS):
        for times, tree, folder in ((before, old, old), (now, ROOT, new)):
            if not times or times[0] < SECONDS_WORTH_REPEATING:
                times.append(cpu_seconds(tree, command, folder))
    over = "over " if math.isinf(min(before)) else ""
    theirs, ours = min(*before, PATIENCE_SECONDS), min(now)
    shown = command.split(" --certificate")[0]
    return f"| `{shown}` | {over}{theirs:.1f} | {ours:.2f} | {over}{theirs / ours:.1f} |"


def main(words: list[str]) -> None:
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        archive = subprocess.check_output(["git", "archive", RELEASE, "mwave_exact"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        print("| command | release 1, s | now, s | ratio |\n|---|---|---|---|")
        for command in COMMANDS:
            if not words or any(word in command for word in words):
                print(row(command, Path(old), Path(new)), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
