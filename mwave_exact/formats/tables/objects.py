"""Lists, arrays and dicts as tables. JSON, npz and MAT files come here too."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.rounding import BINARY_FORMATS
from mwave_exact.banks.filter import Filter
from mwave_exact.errors import InputError, LimitError, MWaveError, quoted
from mwave_exact.formats.tables import cells, layout, wide_floats
from mwave_exact.formats.tables.cells import TableCell
from mwave_exact.formats.tables.found import Findings, FoundTable, short
from mwave_exact.formats.tables.grid import as_indices, check_size
from mwave_exact.formats.tables.layout import Reading, TableRow

_DEEPEST_NESTING = 6
_TOO_LONG_AN_INTEGER = 10**limits.MAX_ENTRY_DIGITS
_LONGEST_EXACT_TEXT = 40
_KEYS_OF_PROSE = ("definitions", "notes")  # In our JSON exports.
_KEYS_OF_INDICES = ("k", "n", "i", "index", "indices")
_KEYS_OF_NAMES = ("name", "label", "wavelet", "id")
# A row whose sum is below this share of its largest tap looks like a wavelet.
_SMALL_SUM = 0.01


def findings_of(item: Any, may_be_several: bool = False) -> Findings:
    """A caller's list of lists is one bank. With `may_be_several`, it may be a list of filters."""
    search = _Search(may_be_several)
    item = _plain(item)
    if not _is_container(item):
        raise InputError(f"a filter must be a list of numbers, got {quoted(item)}; check the table")
    search.visit(item, "", 0)
    return search.findings


class _Search:
    def __init__(self, may_be_several: bool) -> None:
        self.findings = Findings()
        self.may_be_several = may_be_several
        self.entries = 0

    def visit(self, item: Any, label: str, depth: int) -> None:
        """Add the tables within a list or dict. Their labels begin with this one."""
        if depth > _DEEPEST_NESTING:
            raise InputError(
                "a table must be lists of numbers, and this one nests deeper; flatten it"
            )
        if _is_row(item):
            self.add(label, [item])
        elif isinstance(item, Mapping):
            self.visit_members({_text(key): _plain(x) for key, x in item.items()}, label, depth)
        else:
            self.count(len(item))
            parts = [_plain(part) for part in item]
            if not self.may_be_several and all(map(_is_matrix, parts)):  # Filters, then duals.
                parts = [row for part in parts for row in part]
            is_table = all(_is_row(part) or not _is_container(part) for part in parts)
            if is_table and not self.are_separate(parts):
                self.add(label, parts)
                return
            for position, part in enumerate(parts):
                inner = f"{label}[{position}]" if label and len(parts) > 1 else label
                if _is_container(part):
                    self.visit(part, _own_name(part) or inner, depth + 1)
                else:
                    self.setting(inner, part)

    def count(self, entries: int) -> None:
        self.entries += entries
        check_size(self.entries // 2)  # A table's rows and its entries are both counted.

    def visit_members(self, members: dict[str, Any], label: str, depth: int) -> None:
        """Each array is a table, but our own "filters" and "dual" are one."""
        arrays = {
            key: value
            for key, value in members.items()
            if _is_container(value) and key not in _KEYS_OF_PROSE
        }
        is_ours = "filters" in arrays and _is_list(arrays["filters"])
        is_ours = is_ours and all(_is_row(row) for row in _rows_of(arrays["filters"]))
        for key, value in members.items():
            if key not in arrays and not (is_ours and key == "start"):
                self.setting(f"{label}.{key}" if label else key, value)
        if is_ours:
            rows = _rows_of(arrays.pop("filters")) + _rows_of(arrays.pop("dual", []))
            self.add(label or "filters", rows, members.get("start", 0))
        index_keys = [key for key in arrays if key.lower() in _KEYS_OF_INDICES]
        index = arrays[index_keys[0]] if index_keys and len(arrays) > 1 else []
        if _is_index(index):
            del arrays[index_keys[0]]
        for key, value in arrays.items():
            name = f"{label}.{key}" if label else key
            if _is_index(index) and _is_list(value) and _is_row(value) and len(value) == len(index):
                self.add(name, [[k, tap] for k, tap in zip(index, value)])
            elif _holds_numbers(value):
                self.visit(value, name, depth + 1)

    def setting(self, name: str, value: Any) -> None:
        if _is_number(value):
            self.findings.settings.append(f"the setting {short(name)} = {short(_text(value))}")

    def are_separate(self, rows: Sequence[Any]) -> bool:
        """Whether these are three or more lowpass filters of several lengths, and so no bank."""
        if not self.may_be_several or len(rows) < 3 or not all(map(_is_list, rows)):
            return False
        try:
            floats = [[float(entry) for entry in row] for row in rows]
        except (TypeError, ValueError):
            return False
        are_lowpass = all(row and abs(sum(row)) > _SMALL_SUM * max(map(abs, row)) for row in floats)
        return are_lowpass and len({len(row) for row in floats}) > 1

    def add(self, label: str, rows: Sequence[Any], start: Any = 0) -> None:
        self.count(sum(len(row) for row in rows if _is_list(row)))
        if len(rows) == 1 and isinstance(rows[0], Mapping):
            rows = [self.without_settings(rows[0], label)]
            if not rows[0]:
                return
        try:
            readings = _readings(rows, _first_index(start))
        except MWaveError as error:
            self.findings.refuse(label, error)
            return
        taps = [cell for row in readings[0].rows for cell in row.cells]
        if label and len(taps) == 1:
            self.setting(label, taps[0].text)
        else:
            self.findings.tables.append(FoundTable(label, None, readings))

    def without_settings(self, members: Mapping[Any, Any], label: str) -> Mapping[Any, Any]:
        """Beside taps, or beside keys such as h0 and h1, a number under a plain name is no tap."""
        if "taps" in members:
            plain = [key for key in members if key not in ("taps", "start")]
        else:
            plain = [key for key in members if not any(map(str.isdigit, _text(key)))]
            is_nested = bool(label) and len(plain) == len(members)
            if len(plain) == len(members) and not is_nested:
                return members
        for key in plain:
            self.setting(f"{label}.{_text(key)}" if label else _text(key), members[key])
        return {key: value for key, value in members.items() if key not in plain}


def _plain(item: Any) -> Any:
    """The matrices of NumPy and mpmath, whose rows are matrices again, as arrays or lists."""
    if hasattr(item, "dtype") and hasattr(item, "ndim"):
        import numpy

        if isinstance(item, numpy.ma.MaskedArray) and item.mask.any():
            raise InputError("a table must have no masked entry; fill it in")
        if isinstance(item, numpy.ndarray):
            check_size(item.size)
            return numpy.asarray(item) if item.ndim else item[()]
    if type(item).__module__.startswith("mpmath") and hasattr(item, "tolist"):
        check_size(item.rows * item.cols)
        return item.tolist()
    return item


def _text(item: Any) -> str:
    """As `str` gives it, or in words if Python refuses to print so long a number."""
    try:
        return str(item)
    except ValueError:
        return quoted(item)


def _is_list(item: Any) -> bool:
    return isinstance(item, (list, tuple, Filter)) or getattr(item, "ndim", 0) > 0


def _is_container(item: Any) -> bool:
    return _is_list(item) or isinstance(item, Mapping)


def _is_row(item: Any) -> bool:
    """A filter, a list of single values, a dict of "start" and "taps", or one of single values."""
    if isinstance(item, Mapping):
        has_taps = "taps" in item and "start" in item
        return has_taps or not any(_is_container(value) for value in item.values())
    if not _is_list(item):
        return False
    check_size(len(item))
    return isinstance(item, Filter) or not any(_is_container(entry) for entry in item)


def _is_matrix(item: Any) -> bool:
    return _is_list(item) and not _is_row(item) and all(_is_row(row) for row in item)


def _rows_of(matrix: Any) -> list[Any]:
    """A MAT file's matrix of one row has lost its second axis."""
    return [matrix] if len(matrix) and _is_row(matrix) else list(matrix)


def _is_number(item: Any) -> bool:
    if isinstance(item, str):
        return cells.read_cell(item.strip()) is not None
    kind = getattr(getattr(item, "dtype", None), "kind", "f")
    return not isinstance(item, bool) and kind in "iuf" and hasattr(item, "__float__")


def _holds_numbers(item: Any) -> bool:
    """False of an empty list, and of one of words, such as authors or tags."""
    if not _is_list(item) or not _is_row(item):
        return bool(len(item))
    return any(not isinstance(entry, str) or _looks_numeric(entry) for entry in item)


def _looks_numeric(text: str) -> bool:
    return _is_number(text) or text.lstrip("-−+ .")[:1].isdigit()


def _own_name(item: Any) -> str:
    names = [item.get(key) for key in _KEYS_OF_NAMES] if isinstance(item, Mapping) else []
    return next((name for name in names if isinstance(name, str)), "")


def _is_index(item: Any) -> bool:
    is_numeric = _is_list(item) and _is_row(item) and all(map(_is_number, item))
    return is_numeric and as_indices([_cell(entry) for entry in item]) is not None


def _first_index(item: Any) -> int:
    start = _cell(item).value
    if not -limits.MAX_INDEX < start < limits.MAX_INDEX or start != int(start):
        raise InputError(f"a first index must be whole and below a million, got {quoted(start)}")
    return int(start)


def _readings(items: Sequence[Any], start: int) -> list[Reading]:
    if len(items) > 1 and all(isinstance(x, Mapping) and "taps" not in x for x in items):
        items = _aligned_records(items)
    rows = [_row(item) for item in items]
    binary = _binary_format(items[0])
    if any(isinstance(x, Filter) or (isinstance(x, Mapping) and "taps" in x) for x in items):
        return [Reading(layout.precise(rows, binary), "one filter per row")]
    return layout.readings([list(row.cells) for row in rows], start, binary)


def _aligned_records(records: Sequence[Mapping[Any, Any]]) -> list[list[Any]]:
    """The numbers of each record, in the order of the first one's keys."""
    keys = list(dict.fromkeys(k for record in records for k, x in record.items() if _is_number(x)))
    for position, record in enumerate(records, 1):
        for key in keys:
            if not _is_number(record.get(key)):
                raise InputError(
                    f"record {position} must have a number for {quoted(key)}, got "
                    f"{quoted(record.get(key))}; write 0 if it is zero"
                )
    return [[record[key] for key in keys] for record in records]


def _row(item: Any) -> TableRow:
    """From a `Filter`, a dict of "start" and "taps", or else from values that start at 0."""
    if isinstance(item, Mapping):
        if "taps" in item:
            return TableRow(_first_index(item.get("start", 0)), _row(_plain(item["taps"])).cells)
        item = [x for x in item.values() if not isinstance(x, (str, bool)) or _is_number(x)]
    if not _is_list(item) or not len(item):
        raise InputError(f"a filter must be a list of numbers, got {quoted(item)}; check the table")
    check_size(len(item))
    first_index = item.start if isinstance(item, Filter) else 0
    return TableRow(first_index, [_cell(entry) for entry in wide_floats.narrowed(list(item))])


def _cell(item: Any) -> TableCell:
    """Floats, text and decimals are read as they print. All else is exact."""
    if hasattr(item, "dtype") and not _is_list(item):
        item = item.item()
    if isinstance(item, float):
        return cells.of_float(item)
    if isinstance(item, int) and abs(item) >= _TOO_LONG_AN_INTEGER:
        raise LimitError(
            f"an entry is limited to {limits.MAX_ENTRY_DIGITS:,} digits, got {quoted(item)}; "
            "rescale the table"
        )
    if isinstance(item, (str, Decimal, int)) or item is None:
        cell = cells.read_cell(str(item).strip().replace("−", "-"))
        if cell is None:
            raise InputError(f"an entry must be a decimal or an exact number, got {quoted(item)}")
        return cell
    value = Algebraic(item)
    # The space keeps an exact integer from being taken for a decimal that lost its zeros.
    return TableCell(quoted(value, _LONGEST_EXACT_TEXT) + " ", value)


def _binary_format(row: Any) -> str | None:
    """Of float16 and float32 arrays. Doubles may hold rounded decimals, so their digits tell."""
    name = str(getattr(row, "dtype", ""))
    return name if name in BINARY_FORMATS and name != "float64" else None
