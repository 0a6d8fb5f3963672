"""The examples of every family, so that a test written once covers each new one."""

import mwave_exact as mw
from mwave_exact.families import registry

EVERY = [name for entry in registry.entries() for name in entry.examples]
FINITE = [name for name in EVERY if mw.load(name).is_finite]
