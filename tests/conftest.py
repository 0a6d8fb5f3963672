from typing import NamedTuple

import flint
import pytest
from hypothesis import HealthCheck, settings

from mwave_exact.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# Any step that rounds at the caller's precision, even abs or a minus sign, then shows in a test.
flint.ctx.prec = 2


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def mwave(capsys):
    """Runs a command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def pari():
    cypari = pytest.importorskip("cypari")
    cypari.pari.allocatemem(64 << 20, 1 << 30, silent=True)
    return cypari.pari
