"""Time mwave-exact beside its peers. Every timing is a fresh process, so every cache is cold.

python benchmarks/run.py [WORD ...]     only the rows whose title holds one of the words
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple

import cases

ROUNDS = 5
PATIENT_SECONDS = 5  # A job that takes longer is timed once.
MWAVE = [sys.executable, "-m", "mwave_exact"]


class Race(NamedTuple):
    title: str
    ours: str
    peer: str
    size: int
    peer_name: str


RACES = [
    Race("100 digits of db38", "our_digits", "mpmath_digits", 38, "mpmath `polyroots`"),
    Race("100 digits of db100", "our_digits", "pari_digits", 100, "PARI `polroots`"),
    Race("100 digits of db200", "our_digits", "pari_digits", 200, "PARI `polroots`"),
    Race("minimal polynomial, db8", "our_minpoly", "singular_minpoly", 8, "Singular"),
    Race("5 levels of db8, 2^20 samples", "our_transform", "pywt_transform", 20, "`pywt.wavedec`"),
    Race("the same, back again", "our_inverse", "pywt_inverse", 20, "`pywt.waverec`"),
]
GROWTH = ["heller:3,4", "heller:8,4"]
LENGTHS = [10**5, 10**6, 10**7]
COMMANDS = ["export db100", "export db1000"]


def in_fresh_process(job: str, size: int) -> cases.Timing:
    reply = json.loads(subprocess.check_output([sys.executable, __file__, "--job", job, str(size)]))
    if isinstance(reply, str):
        raise cases.MissingPeer(reply)
    return reply[0], reply[1]


def race(entry: Race) -> str:
    times: dict[str, list[float]] = {entry.ours: [], entry.peer: []}
    answers = set()
    for _ in range(ROUNDS):
        for job, taken in times.items():
            if not taken or taken[0] < PATIENT_SECONDS:
                seconds, answer = in_fresh_process(job, entry.size)
                taken.append(seconds)
                answers.add(answer)
    if len(answers) != 1:
        raise SystemExit(f"{entry.title}: the answers differ: {answers}")
    ours, peer = min(times[entry.ours]), min(times[entry.peer])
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
    if wanted("transform"):
        print(f"\n| ns per sample, 5 levels | {' | '.join(f'{n:,}' for n in LENGTHS)} |")
        print("|---" * (len(LENGTHS) + 1) + "|")
        for name in GROWTH:
            cells = (f"{cases.transform_seconds(name, n) / n * 1e9:.1f}" for n in LENGTHS)
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
    print("\n| command | s | peak MB |\n|---|---|---|")
    for command in filter(wanted, COMMANDS):
        print(whole_process(command), flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--job"]:
        try:
            print(json.dumps(getattr(cases, sys.argv[2])(int(sys.argv[3]))))
        except (cases.MissingPeer, ModuleNotFoundError) as reason:
            print(json.dumps(str(reason)))
    else:
        main(sys.argv[1:])
