"""What `mwave design` says of the bank that it found."""

from __future__ import annotations

from typing import Any

from mwave_exact.algebra.numbers.rounding import decimal_text
from mwave_exact.errors import counted
from mwave_exact.optimization import kinds
from mwave_exact.optimization.request import GAIN, REPORTED_DIGITS


def as_json(design: kinds.Design, path: str) -> dict[str, Any]:
    request = design.request
    figures = kinds.figures(design)
    return {
        "name": design.bank.name,
        "file": path,
        "kind": request.kind,
        "bands": request.bands,
        "length": request.length,
        "vanishing_moments": design.proof.vanishing_moments,
        "proved": bool(design.proof),
        "objective": request.objective,
        "rho": str(request.rho),
        "edge": str(request.edge),
        **{
            name: decimal_text(value.to_decimal(REPORTED_DIGITS)) for name, value in figures.items()
        },
    }


def text(design: kinds.Design, record: dict[str, Any]) -> str:
    """The same facts as the record of `as_json`, for people."""
    request, moments = design.request, design.proof.vanishing_moments
    objective = "coding gain" if request.objective == GAIN else "stopband"
    meanings = {
        "coding_gain": f"for an AR(1) source with rho = {float(request.rho):.15g}",
        "stopband": f"of the scaling filter, from {float(request.edge):g} pi",
        "prototype_stopband": f"from {float(request.prototype_edge):g} pi",
        "bound": f"on the {objective} of any such bank, proved",
    }
    lines = [f"{design.bank.name}: proved orthogonal, with {counted(moments, 'vanishing moment')}"]
    for name, meaning in meanings.items():
        if name in record:
            lines.append(f"{name.replace('_', ' '):<20}{record[name]} dB {meaning}")
    return "\n".join(lines)
