"""prove: check each claim about a bank, and write its certificate."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.api import names
from mwave_exact.cli import output
from mwave_exact.cli.terminal import DONE, NO, REFUSED, Reply
from mwave_exact.errors import InputError
from mwave_exact.formats import files
from mwave_exact.formats.saved import writing
from mwave_exact.proofs import claims, expanded, factored
from mwave_exact.proofs.prove import prove

_NO_CERTIFICATE = "mwave: no certificate is written unless every claim is proved"
_LARGE_CERTIFICATE_BYTES = 1_000_000
_SMALLER_IF_FACTORED = (
    "this certificate is large, and takes several times as long to verify as to prove; "
    "--method factored gives a small one"
)


def _reported(proof: claims.Proof, options: Namespace) -> Reply:
    status = DONE if proof else NO
    return (
        Reply.of_json(claims.as_json(proof), status) if options.json else Reply(str(proof), status)
    )


def run(options: Namespace) -> Reply:
    """The claims, and the certificate if every one is proved."""
    if (formulas := names.symbolic(options.name)) is not None:
        from mwave_exact.api.symbolic_bank import SymbolicBank

        if options.certificate is not None:
            raise InputError(
                "a certificate holds one bank, not one for every M; give M as a number"
            )
        return _reported(SymbolicBank(formulas).prove(options.method), options)
    if options.certificate is not None:
        files.check_writable(options.certificate)
    bank = names.resolve(options.name)
    proof = prove(bank, options.method)
    reply = _reported(proof, options)
    has_witness = isinstance(bank, factored.WitnessedBank)
    if expanded.is_stopped_by_a_limit(proof):
        remedy = "use --method factored" if has_witness else "ask for a smaller bank"
        remark = f"mwave: the expanded proof of this bank is past a limit; {remedy}"
        return reply._replace(status=REFUSED, remark=remark)
    if not proof:
        return reply._replace(remark=_NO_CERTIFICATE if options.certificate else "")
    reply = reply.noting(bank.notes())
    if options.certificate is None:
        return reply
    certificate = writing.certificate(bank, proof)
    is_expanded = proof.claims[0].method == claims.EXPANDED
    if is_expanded and has_witness and len(certificate) > _LARGE_CERTIFICATE_BYTES:
        reply = reply.noting([_SMALLER_IF_FACTORED])
    return output.with_saved_bank(reply, certificate, options.certificate)
