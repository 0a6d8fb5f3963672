"""What the verbs with -o FILE share: the choice of a format, and where the result goes."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence

from mwave_exact.cli.terminal import Reply
from mwave_exact.errors import InputError, one_of, quoted
from mwave_exact.formats import files

# The name of each format of a verb, with its extensions, the usual one first.
Formats = Mapping[str, Sequence[str]]

# Each promises a format, so a verb that does not write it refuses. Others, such as .dat, get text.
_TELLING_EXTENSIONS = {
    *["json", "csv", "tsv", "xlsx", "npy", "npz", "mat", "h", "c", "m", "py", "tex", "gp", "v"],
    *["xls", "xlsm", "xlsb", "ods", "numbers", "doc", "docx", "odt", "rtf", "pptx", "pdf"],
    *["h5", "hdf", "hdf5", "nc", "parquet", "feather", "arrow", "fits", "db", "sqlite", "bin"],
    *["pkl", "pickle", "pt", "pth", "safetensors", "rds", "rda", "rdata", "jld2", "wav"],
    *["zip", "gz", "bz2", "xz", "tar", "7z", "png", "jpg", "jpeg", "svg", "eps", "gif"],
    *["yaml", "yml", "toml", "xml", "html", "htm", "md", "ipynb", "jsonl", "mlx", "nb", "wl"],
    *["cpp", "cc", "cxx", "cu", "cs", "java", "kt", "js", "ts", "go", "rs", "swift", "jl", "r"],
    *["f", "for", "f90", "f95", "sv", "vhd", "vhdl", "coe", "mif", "lean"],
}


def format_name(asked: str | None, path: str | None, formats: Formats) -> str:
    """The format asked for, by its name or an extension; else that of the path; else text."""
    by_extension = {extension: name for name in formats for extension in formats[name]}
    if asked:
        word = asked.strip().lower()
        name = asked if word in formats else by_extension.get(word, asked)
        return one_of(name, "the format", formats)
    extension = files.extension(path or "")
    if extension in _TELLING_EXTENSIONS and extension not in by_extension:
        usual = ", ".join(f".{extensions[0]}" for extensions in formats.values())
        raise InputError(
            "a file's extension must name a format that this command writes, got "
            f"{quoted('.' + extension)}; use one of {usual}, or choose the content with --format"
        )
    return by_extension.get(extension, "text")


def chosen_format(options: Namespace, formats: Formats) -> str:
    """The format that --format, --json or the extension of -o FILE asks for."""
    if not options.json:
        return format_name(options.format, options.output, formats)
    format = format_name(options.format or "json", options.output, formats)
    if format != "json":
        raise InputError(f"--json is short for --format json, got --format {format}; give one")
    return format


def printed_or_written(reply: Reply, path: str | None) -> Reply:
    """The reply itself without a path. With one, its text goes there instead."""
    if path is None:
        return reply
    files.write(path, f"{reply.output!s}\n".encode())
    return Reply()


def with_saved_bank(report: Reply, saved: bytes, path: str) -> Reply:
    """Write the bank there. On standard output it stands alone, ready for the next command."""
    if path == files.STANDARD_STREAM:
        return Reply(saved, remark=f"{report.output!s}\n{report.remark}".rstrip())
    files.write(path, saved)
    return report
