"""Time mwave-exact beside its peers. Every timing is a fresh process, so every cache is cold.

python benchmarks/run.py [WORD ...]     only the rows whose title holds one of the words
"""

from __future__ import annotations

import itertools
import json
import os
import subprocess
import sys
import time
from typing import NamedTuple

import cases

ROUNDS = 11
PATIENT_SECONDS = 5  # A job that takes longer is timed once.
MWAVE = [sys.executable, "-m", "mwave_exact"]


class Race(NamedTuple):
    title: str
    ours: str
    peer: str | None
    size: int
    peer_name: str


RACES = [
    Race("100 digits of db38", "our_digits", "mpmath_digits", 38, "mpmath `polyroots`"),
    Race("100 digits of db100", "our_digits", "pari_digits", 100, "PARI `polroots`"),
    Race("100 digits of db200", "our_digits", "pari_digits", 200, "PARI `polroots`"),
    Race("minimal polynomial, db8", "our_minpoly", "singular_minpoly", 8, "Singular"),
    Race("minimal polynomial, db10", "our_minpoly", None, 10, "none run"),
    Race("`export db38`, whole process", "our_process", "pywt_process", 38, "`import pywt`"),
    Race("5 levels of db8, 2^20 samples", "our_transform", "pywt_transform", 20, "`pywt.wavedec`"),
    Race("the same, repeated in one process", "our_repeat", "pywt_repeat", 20, "`pywt.wavedec`"),
    Race("the same, back again", "our_inverse", "pywt_inverse", 20, "`pywt.waverec`"),
    Race(
        "5 levels of integer 5/3, 2^20 samples",
        "our_integers",
        "pywt_five_three",
        20,
        "`pywt.wavedec`",
    ),
]
GROWTH = {"heller:3,4": "three_bands", "heller:8,4": "eight_bands"}
LENGTHS = [10**6, 10**7]
COMMANDS = [
    "export db100 --digits 100",
    "export db1000 --digits 100",
    "export db100 --digits 1000",
    "export db100 --digits 10000",
    "export heller:8,4",
    "export heller:80,4",
    "export heller:8,40",
    "prove heller:3,40",
    "prove heller:3,400",
    "prove heller:3,7 --method expanded",
    "prove heller:3,8 --method expanded",
    "prove cosine:64,1",
    "prove cosine:5,2",
    "values db19 --digits 50",
    "values db4 --level 12",
    "papers",
]


def in_fresh_process(job: str, size: int) -> cases.Timing:
    reply = json.loads(subprocess.check_output([sys.executable, __file__, "--job", job, str(size)]))
    if isinstance(reply, str):
        raise cases.MissingPeer(reply)
    return reply[0], reply[1]


def race(entry: Race) -> str:
    times: dict[str, list[float]] = {job: [] for job in (entry.ours, entry.peer) if job}
    answers = set()
    for _ in range(ROUNDS):
        for job, taken in times.items():
            if not taken or taken[0] < PATIENT_SECONDS:
                seconds, answer = in_fresh_process(job, entry.size)
                taken.append(seconds)
                answers.add(answer)
    if len(answers) != 1:
        raise SystemExit(f"{entry.title}: the answers differ: {answers}")
    ours = min(times[entry.ours])
    if entry.peer is None:
        return f"| {entry.title} | {ours:.3g} | {entry.peer_name} | | |"
    peer = min(times[entry.peer])
    return f"| {entry.title} | {ours:.3g} | {entry.peer_name} | {peer:.3g} | {peer / ours:.3g} |"


def whole_process(command: str) -> str:
    began = time.perf_counter()
    process = subprocess.Popen([*MWAVE, *command.split()], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mwave {command} failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"| `mwave {command}` | {time.perf_counter() - began:.2f} | {megabytes:.0f} |"


def main(words: list[str]) -> None:
    def wanted(title: str) -> bool:
        return not words or any(word in title for word in words)

    print("| job | ours, s | peer | peer, s | peer / ours |\n|---|---|---|---|---|")
    for entry in RACES:
        try:
            if wanted(entry.title):
                print(race(entry), flush=True)
        except cases.MissingPeer as reason:
            print(f"skipped {entry.title}: {reason}", file=sys.stderr)
    print("\n| command | s | peak MB |\n|---|---|---|")
    for command in filter(wanted, COMMANDS):
        print(whole_process(command), flush=True)
    if wanted("transform"):
        print("\n| 5 levels of | samples | ns per sample | peak MB |\n|---|---|---|---|")
        for name, length in itertools.product(GROWTH, LENGTHS):
            seconds, megabytes = in_fresh_process(GROWTH[name], length)
            print(f"| `{name}` | {length:,} | {seconds / length * 1e9:.0f} | {megabytes} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--job"]:
        try:
            print(json.dumps(getattr(cases, sys.argv[2])(int(sys.argv[3]))))
        except (cases.MissingPeer, ModuleNotFoundError) as reason:
            print(json.dumps(str(reason)))
    else:
        # An installed package has its bytecode, so an editable one gets it too.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        main(sys.argv[1:])
