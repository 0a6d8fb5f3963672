"""show: exact taps, with decimals beside them."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from mwave_exact.api import names
from mwave_exact.cli import terminal
from mwave_exact.cli.terminal import Reply
from mwave_exact.views import show

if TYPE_CHECKING:
    from mwave_exact.symbolic.any_bands import AnyBandsFilter


def run(options: Namespace) -> Reply:
    if (formulas := names.symbolic(options.name)) is not None:
        return _for_any_bands(formulas, options)
    bank = names.resolve(options.name)
    view = show.View(options.normalize, options.digits, options.full)
    if options.json:
        record = show.as_json(bank, view)
        if options.latex:
            record["latex"] = show.latex(bank, view)
        return Reply.of_json(record)
    if options.latex:
        return Reply(show.displayed(show.latex(bank, view)))
    return Reply(show.text(bank, view, terminal.width()))


def _for_any_bands(formulas: AnyBandsFilter, options: Namespace) -> Reply:
    from mwave_exact.views import symbolic

    latex = symbolic.latex(formulas, options.normalize)
    if options.json:
        record = symbolic.as_json(formulas, options.normalize)
        return Reply.of_json(record | {"latex": latex} if options.latex else record)
    if options.latex:
        return Reply(show.displayed(latex))
    return Reply(symbolic.text(formulas, options.normalize))
