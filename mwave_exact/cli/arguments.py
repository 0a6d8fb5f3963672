"""The grammar of the command line. It imports no mathematics, so help is instant."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, NoReturn

from mwave_exact.errors import InputError, one_of
from mwave_exact.version import __version__

_LONGEST_MESSAGE = 300
_FLAGS_WITH_SIGNED_VALUES = ("--shift", "--spacing")


class _CommandParser(argparse.ArgumentParser):
    """Raises `InputError` where argparse would print its usage and exit."""

    def error(self, message: str) -> NoReturn:
        one_line = message[:_LONGEST_MESSAGE].replace("\n", "\\n")
        raise InputError(f"{one_line}; see `{self.prog} --help`")


class _Help(argparse.HelpFormatter):
    """Shows one NAME. That it may be several words only forgives the spaces in "heller:3, 2"."""

    def _format_args(self, action: argparse.Action, default_metavar: str) -> str:
        if action.dest == "name":
            return "NAME" if action.nargs == "+" else "[NAME]"
        return super()._format_args(action, default_metavar)


def _name(parser: _CommandParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", nargs="+", help="a bank, such as heller:3,2 or db4, or a file"
    )


def _digits(parser: _CommandParser, default: int = 15) -> None:
    parser.add_argument(
        "--digits",
        type=int,
        default=default,
        metavar="D",
        help=f"significant digits (default {default})",
    )


def _normalize(parser: _CommandParser) -> None:
    parser.add_argument(
        "--normalize",
        default="M",
        metavar="X",
        help="what the scaling filter sums to: M (default), sqrtM or 1",
    )


def _list(parser: _CommandParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="*", help="list this bank's alternatives")


def _show(parser: _CommandParser) -> None:
    _name(parser)
    _digits(parser)
    _normalize(parser)
    parser.add_argument("--latex", action="store_true", help="write LaTeX")
    parser.add_argument("--full", action="store_true", help="every exact form, however long")


def _prove(parser: _CommandParser) -> None:
    _name(parser)
    parser.add_argument("--method", default="auto", help="auto (default), expanded or factored")
    parser.add_argument(
        "--certificate",
        metavar="FILE",
        help="write the bank with its claims; - for standard output",
    )


def _verify(parser: _CommandParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate, or - for standard input")
    parser.add_argument(
        "--table", metavar="EXPORT", help="also check every digit of this `export --format json`"
    )


def _export(parser: _CommandParser) -> None:
    _name(parser)
    parser.add_argument(
        "--format",
        metavar="F",
        help="text, json, csv, tsv, xlsx, npy, npz, mat, c, c-source, matlab, python, latex, gp "
        "or coq (default: by extension)",
    )
    precision = parser.add_mutually_exclusive_group()
    precision.add_argument("--digits", type=int, metavar="D", help="significant decimal digits")
    precision.add_argument(
        "--dtype", metavar="T", help="float16, float32, float64 (default), int16 or int32"
    )
    parser.add_argument(
        "--fraction-bits", type=int, metavar="B", help="of integer taps; default: the most that fit"
    )
    _normalize(parser)
    parser.add_argument("--scaling-only", action="store_true", help="leave out the wavelet rows")
    parser.add_argument("--length", type=int, metavar="L", help="taps kept of an infinite filter")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def _side(parser: _CommandParser) -> None:
    _name(parser)
    parser.add_argument("--dual", action="store_true", help="the functions of the dual side")


def _values(parser: _CommandParser) -> None:
    _side(parser)
    _digits(parser)
    parser.add_argument("--level", type=int, default=0, metavar="J", help="at multiples of M^-J")
    parser.add_argument("--derivative", type=int, default=0, metavar="D", help="of that order")
    parser.add_argument("--row", type=int, default=0, metavar="S", help="wavelet S in place of phi")
    parser.add_argument("--cascade", action="store_true", help="iterate J, an approximation")


def _edge_and_rho(parser: _CommandParser) -> None:
    parser.add_argument(
        "--edge", metavar="E", help="the stopband runs from E pi to pi (default 1.5/M)"
    )
    parser.add_argument(
        "--rho", default="0.95", metavar="R", help="the source's correlation (default 0.95)"
    )


def _compare(parser: _CommandParser) -> None:
    parser.add_argument("names", metavar="NAME", nargs="+", help="banks, such as db4, or files")
    _digits(parser, default=5)
    _edge_and_rho(parser)
    parser.add_argument(
        "-o", "--output", metavar="PICTURE", help="also draw the responses: PNG, SVG or PDF"
    )


def _analyze(parser: _CommandParser) -> None:
    _side(parser)
    _digits(parser)
    _edge_and_rho(parser)
    parser.add_argument("--moments", type=int, default=4, metavar="N", help="how many (default 4)")
    parser.add_argument(
        "--connection", type=int, metavar="D", help="add connection coefficients for derivative D"
    )


def _quadrature(parser: _CommandParser) -> None:
    _side(parser)
    _digits(parser)
    parser.add_argument("--points", type=int, metavar="R", help="default: the trapezoidal rule")
    parser.add_argument(
        "--spacing",
        default="1",
        metavar="S",
        help="between nodes, as 1 (default) or 1/2; 0, -1, ... stand for M^0, M^-1, ...",
    )
    parser.add_argument("--shift", metavar="T", help="an exact number; the first node is -T")


def _plot(parser: _CommandParser) -> None:
    _side(parser)
    parser.add_argument(
        "--kind", default="all", help="all (default), functions, responses, zeros or fourier"
    )
    parser.add_argument("--db", action="store_true", help="responses and transforms in decibels")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="PNG, SVG or PDF")


def _explain(parser: _CommandParser) -> None:
    _name(parser)
    parser.add_argument("--format", help="text (default), markdown, latex or json")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument("--full", action="store_true", help="abridge nothing")
    parser.add_argument("--lifting", action="store_true", help="derive the lifting steps instead")
    parser.add_argument(
        "--points", type=int, metavar="R", help="derive the quadrature rules instead"
    )


def _papers(parser: _CommandParser) -> None:
    parser.add_argument("id", metavar="ID", nargs="?", default="", help="an item, or a prefix")
    parser.add_argument("--markdown", action="store_true", help="write the manual's page")


def _audit(parser: _CommandParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, pywt:NAME, or - for standard input")
    parser.add_argument("--bands", type=int, metavar="M", help="default: inferred")
    parser.add_argument("--digits", type=int, metavar="D", help="trust only D significant digits")
    parser.add_argument(
        "--select", metavar="LABEL", help="one table of several: its label, or its position from 1"
    )
    parser.add_argument(
        "--prototype", action="store_true", help="judge the window of a cosine-modulated bank"
    )


def _design(parser: _CommandParser) -> None:
    parser.add_argument("kind", metavar="KIND", help="cosine, linear-phase or orthogonal")
    parser.add_argument("--bands", type=int, required=True, metavar="M", help="how many filters")
    parser.add_argument("--length", type=int, required=True, metavar="L", help="taps in each")
    parser.add_argument(
        "--moments", type=int, default=1, metavar="N", help="vanishing, at least (default 1)"
    )
    parser.add_argument(
        "--objective", help="gain or stopband (default: stopband for cosine, else gain)"
    )
    _edge_and_rho(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the exact bank, as JSON"
    )


def _repair(parser: _CommandParser) -> None:
    parser.add_argument("file", metavar="TABLE", help="a table, pywt:NAME, or - for standard input")
    parser.add_argument("--bands", type=int, metavar="M", help="default: inferred")
    parser.add_argument("--moments", type=int, metavar="N", help="default: those that it shows")
    parser.add_argument("--select", metavar="LABEL", help="one table of several, or its position")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the saved bank")


def _lift(parser: _CommandParser) -> None:
    _name(parser)
    _digits(parser, default=16)
    parser.add_argument("--format", metavar="F", help="text (default), latex, json or c")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


class _Verb(NamedTuple):
    module: str  # In this folder. Its function `run` answers the verb.
    summary: str
    add_arguments: Callable[[_CommandParser], None]


_VERBS = {
    "list": _Verb("listing", "the families, or one bank's phases or solutions", _list),
    "show": _Verb("show", "exact taps, with decimals beside them", _show),
    "prove": _Verb("prove", "check each claim about a bank exactly", _prove),
    "verify": _Verb("verify", "check a certificate, and an export's digits", _verify),
    "export": _Verb("export", "round the taps correctly and write them", _export),
    "values": _Verb("values", "exact values of phi or a wavelet", _values),
    "analyze": _Verb("analyze", "coding gain, stopband, moments and smoothness", _analyze),
    "compare": _Verb("compare", "several banks' figures of merit, and one picture", _compare),
    "quadrature": _Verb("quadrature", "rules for integrals against phi", _quadrature),
    "plot": _Verb("plot", "functions, frequency responses and zeros", _plot),
    "explain": _Verb("explain", "the derivation, step by step", _explain),
    "papers": _Verb("papers", "recompute the papers' tables against their print", _papers),
    "audit": _Verb("audit", "judge a table of decimals or exact taps", _audit),
    "repair": _Verb("repair", "make a table of decimals exactly orthogonal", _repair),
    "lift": _Verb("lift", "the lifting steps, with exact weights", _lift),
    "design": _Verb("design", "search for a good bank, make it exact and prove it", _design),
}


def _with_signed_values_joined(words: Sequence[str]) -> list[str]:
    """`--shift -1/2` becomes `--shift=-1/2`, or argparse would take the value for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _FLAGS_WITH_SIGNED_VALUES and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser_for(verb_names: Iterable[str]) -> _CommandParser:
    """The parser of `mwave`, with only these verbs declared."""
    parser = _CommandParser(
        prog="mwave",
        description="M-band wavelet filters as exact algebraic numbers.",
        epilog="Start with `mwave show heller:3,2`. Exit status: 0 done, 1 the answer is no, "
        "2 bad input or a limit.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mwave-exact {__version__}")
    subparsers = parser.add_subparsers(metavar="VERB", required=True)
    for name in verb_names:
        verb = _VERBS[name]
        subparser = subparsers.add_parser(
            name,
            help=verb.summary,
            description=verb.summary,
            allow_abbrev=False,
            formatter_class=_Help,
        )
        verb.add_arguments(subparser)
        subparser.add_argument("--json", action="store_true", help="answer in JSON")
        subparser.set_defaults(module=verb.module)
    return parser


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options of one command, with the `module` that answers it. No words ask for help."""
    if argv and not argv[0].startswith("-"):
        # Only the verb asked for is declared, which saves start-up time.
        verb = one_of(argv[0], "the verb", _VERBS)
        options = _parser_for([verb]).parse_args([verb, *_with_signed_values_joined(argv[1:])])
    else:
        options = _parser_for(_VERBS).parse_args(argv or ["--help"])
    if isinstance(getattr(options, "name", None), list):  # The shell splits "heller:3, 2".
        options.name = " ".join(options.name)
    return options
