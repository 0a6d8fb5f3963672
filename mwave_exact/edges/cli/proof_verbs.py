"""prove and verify."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.edges import names
from mwave_exact.edges.cli.terminal import Reply
from mwave_exact.proofs import claims
from mwave_exact.proofs.prove import prove as prove_bank


def prove(options: Namespace) -> Reply:
    proof = prove_bank(names.resolve(options.name), options.method)
    status = 0 if proof else 1
    return (
        Reply.of_json(claims.as_json(proof), status) if options.json else Reply(str(proof), status)
    )
