"""What each assignment does to the variables: it defines, fills or scales one, or is reported."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence

from mwave_exact import limits
from mwave_exact.errors import LimitError
from mwave_exact.formats.tables.cleaning import LONG_DECIMAL
from mwave_exact.formats.tables.source import expressions, literals, statements, values
from mwave_exact.formats.tables.source.expressions import PRODUCTS, SUMS, Context
from mwave_exact.formats.tables.source.languages import FORTRAN, PASTED, PYTHON, Language, R
from mwave_exact.formats.tables.source.statements import KEY_SIGNS, UPDATES, Target
from mwave_exact.formats.tables.source.tokens import (
    GROUP,
    NAME,
    NUMBER,
    STRING,
    SYMBOL,
    Token,
    leaves,
    spelt,
    split,
    unquoted,
)
from mwave_exact.formats.tables.source.values import (
    Array,
    IntegerDivision,
    Scalar,
    Unreadable,
    Value,
)
from mwave_exact.formats.tables.source.variables import (
    Block,
    Definition,
    Path,
    Variables,
    is_within,
)

# So many long decimals, as the arguments of an unknown call, are taken as a list.
_FEWEST_ARGUMENTS_OF_A_LIST = 3
_CHANGES_IN_PLACE = re.compile(r"iter_mut|^reverse$|^transform$|normali[sz]e|scale|^[lr]mul$")
_LONGEST_CHAIN = 64  # Of assignments, as in a = b = c = 0.
_APPENDS = ("push_back", "push", "append", "add", "emplace_back")


class Assigner:
    def __init__(
        self, language: Language, run: Callable[[Sequence[Token], Block | None], None]
    ) -> None:
        self.language = language
        self.run = run  # It reads the statements of a block that is met within an expression.
        self.blocks: list[Block] = []
        self.variables = Variables(language)
        self.context = Context(language, lambda name: self.variables.look_up(name, self.path))
        self.floats: set[str] = set()  # The names declared with a floating type.
        self.subscripts: set[int] = set()  # The serials of numbers that are indices or sizes.
        self.remarks: list[tuple[Definition, str]] = []  # What may make a table differ at run time.

    @property
    def path(self) -> Path:
        return tuple(self.blocks)

    def enter(self, block: Block) -> None:
        if len(self.blocks) >= limits.MAX_SOURCE_DEPTH:
            raise LimitError(
                f"blocks of code are limited to {limits.MAX_SOURCE_DEPTH} levels; give the "
                "tables alone"
            )
        self.blocks.append(block)
        if block.loop and block.loop.counter:
            self.define(block.loop.counter, 0, None)
        for name in block.parameters:  # Each hides a constant of its name.
            if (hidden := self.variables.latest(name)) and isinstance(hidden.value, Scalar):
                self.define(name, 0, None)

    def define(self, name: str, line: int, value: Value | None) -> Definition:
        return self.variables.add(Definition(name, line, self.path, value))

    def attempt(self, tokens: Sequence[Token]) -> Value | Unreadable:
        """The value of a right side, which may be a list without brackets."""
        if len(split(tokens, ",")) > 1:
            tokens = [_bracketed(tokens, "[")]
        try:
            return expressions.value_of(tokens, self.context)
        except Unreadable as error:
            return error

    def clause(self, tokens: list[Token], is_declared: bool) -> None:
        """One assignment, one key with its value, or an expression that may hold lists."""
        place = statements.sign_place(tokens)
        if place is None:
            self.unassigned(tokens)
            return
        left, sign, right = tokens[:place], tokens[place].word, tokens[place + 1 :]
        target = statements.target_of(left, self.language)
        target = target._replace(is_declared=target.is_declared or is_declared)
        if not right or sum(token.word == sign for token in right) > _LONGEST_CHAIN:
            return
        if sign in KEY_SIGNS and not (self.language is PASTED and target.subscripts):
            self.search(left)
            self.lists_in(right, spelt(left) if self.language is PASTED else target.name)
        elif sign in UPDATES:
            operator = tokens[place]._replace(text=UPDATES[sign])
            self.assign(target, [*left, operator, _bracketed(right, "(")])
        elif len(names := split(left, ",")) == len(parts := split(right, ",")) > 1 and all(
            len(name) == 1 for name in names
        ):
            for name, part in zip(names, parts):
                self.assign(Target(name[0].text, [], False), part)
        elif (chained := statements.sign_place(right)) and right[chained].word in ("=", "<-"):
            self.clause(right, is_declared=False)  # As in h[0] = h[4] = 0.5.
            last = max(k for k, token in enumerate(right) if token.word == right[chained].word)
            if right[last + 1 :] and not self.mentions(right[last + 1 :], target.name):
                self.assign(target, right[last + 1 :])
            else:
                self.assign(target, right[:chained])
        elif sign != "<<" or len(split(right, ",")) > 1:
            self.assign(target, right)

    def note_lower_bounds(self, declaration: Sequence[Token]) -> None:
        """Fortran's h(0:3), or dimension(0:3) for each name that is declared with it."""
        shared = None
        for name, following in itertools.pairwise([*declaration, declaration[0]]):
            bounds = split(following.inside, ":") if following.is_group("(") else []
            lower = self.index(bounds[:1]) if len(bounds) == 2 else shared
            if name.word.lower() == "dimension":
                shared = lower
            elif name.kind == NAME and lower:
                self.variables.lower_bounds[name.word.lower()] = lower[0]

    def note_changes_in_place(self, tokens: Sequence[Token]) -> None:
        """Those of normalize(h), h.iter_mut() or for (auto &x : h), to any array named there."""
        parts = list(leaves(tokens))
        words = [token.word.lower() for token in parts]
        is_by_reference = words[:1] == ["for"] and "&" in words and (":" in words or "mut" in words)
        for sign, token in itertools.pairwise(parts):  # A call may write through &s.
            variable = self.variables.latest(token.word) if sign.word == "&" else None
            if variable and not variable.is_array and not is_by_reference:
                self.change_not_followed(token.word, token.line)
        if is_by_reference or any(_CHANGES_IN_PLACE.search(word) for word in words):
            for token in parts:
                variable = self.variables.latest(token.word)
                if variable and variable.is_array:
                    self.change_not_followed(token.word, token.line)

    def unassigned(self, tokens: list[Token]) -> None:
        words = [token.word for token in tokens]
        if words[:1] != ["return"]:
            self.note_changes_in_place(tokens)
        if "++" in words or "--" in words:
            for token in tokens:
                if token.kind == NAME and self.variables.latest(token.text):
                    self.change_not_followed(token.text, token.line)
        if len(tokens) > 3 and words[-2].lower() in _APPENDS and words[-3] in (".", "->"):
            self.append(statements.target_of(tokens[:-3], self.language).name, tokens[-1])
        elif words[:1] == ["return"]:
            self.lists_in(tokens[1:], "")
        elif len(tokens) > 2 and tokens[-1].is_group("{") and self.language.divides_integers:
            target = statements.target_of(tokens[:-1], self.language)  # double h[]{...}
            self.assign(target._replace(is_declared=True), tokens[-1:])
        elif tokens:
            self.lists_in(tokens, "")

    def append(self, name: str, argument: Token) -> None:
        array, entry = self.variables.latest(name), self.attempt([argument])
        if isinstance(entry, Array):
            self.lists_in([argument], name)
        elif self.in_loop or (array is not None and isinstance(array.value, Array)):
            self.change_not_followed(name, argument.line)
        else:
            is_filling = array is not None and array.path == self.path
            count = len(array.entries) if array and is_filling else 0
            self.variables.set_entry(name, (count,), entry, argument.line, self.path)

    @property
    def in_loop(self) -> bool:
        return any(block.loop for block in self.blocks)

    def assign(self, target: Target, right: list[Token], loose_sign: str = "") -> None:
        """Define the target, set one of its entries, or change the array that it holds."""
        line = right[0].line
        subscripts = [part for part in target.subscripts if spelt(part) != ":"]
        numbers = [token for part in subscripts for token in leaves(part) if token.kind == NUMBER]
        self.subscripts.update(token.serial for token in numbers)
        earlier = self.variables.latest(target.name)
        is_entry = bool(subscripts) and not target.is_declared
        if earlier and earlier.is_array and not target.is_declared:
            is_patch = is_entry and isinstance(earlier.value, Array) and not _is_blank(earlier)
            is_patch = is_patch and is_within(self.path, earlier.path)
            if is_patch or self.mentions(right, target.name):
                self.change(earlier, subscripts, right)
                return
        if is_entry:
            self.set_entry(target.name, subscripts, right)
            return

        value = self.attempt(right)
        if isinstance(value, Unreadable):
            self.lists_in(right, target.name, value)
            if self.variables.latest(target.name) is earlier:
                self.define(target.name, line, None)
        elif isinstance(value, Array):
            self.define(target.name, line, value)
        else:
            value = value._replace(is_integer=value.is_integer and target.name not in self.floats)
            varies = self.in_loop and self.mentions(right, target.name)
            self.define(target.name, line, None if varies else value).loose_sign = loose_sign
        if not isinstance(value, Array):
            self.variables.add_to_series(target.name, value, line, self.path)

    def mentions(self, tokens: Sequence[Token], name: str) -> bool:
        last = name.rpartition(".")[2]
        is_folded = self.language is FORTRAN
        words = (token.word.lower() if is_folded else token.word for token in leaves(tokens))
        return bool(last) and (last.lower() if is_folded else last) in words

    def index(self, subscripts: list[list[Token]]) -> tuple[int, ...] | None:
        """None unless they are constants. In a loop no name is taken for one."""
        if self.in_loop and any(x.kind == NAME for part in subscripts for x in leaves(part)):
            return None
        try:
            index = tuple(expressions.whole_number(part, self.context) for part in subscripts)
        except Unreadable:
            return None
        counts_from_the_end = self.language in (PYTHON, R) and any(k < 0 for k in index)
        return None if counts_from_the_end else index

    def set_entry(self, name: str, subscripts: list[list[Token]], right: list[Token]) -> None:
        """h[k] = ..., where the right side may also be a slice's entries or a whole row."""
        line, index, entry = right[0].line, self.index(subscripts), self.attempt(right)
        earlier = self.variables.latest(name)
        is_list = isinstance(entry, Array) or (isinstance(entry, Unreadable) and _holds_list(right))
        bounds = self.index(split(subscripts[0], ":")) if len(subscripts) == 1 else None
        if isinstance(entry, Array) and bounds and len(bounds) == 2:  # As in h(1:3) = [...].
            for k, scalar in enumerate(values.scalars(entry), bounds[0]):
                self.variables.set_entry(name, (k,), scalar, line, self.path)
        elif is_list:
            if earlier and earlier.entries:
                self.change_not_followed(name, line)
            self.lists_in(right, f"{name}[{','.join(map(spelt, subscripts))}]")
        elif index is None:
            self.change_not_followed(name, line)
            if len(right) <= 2 and _long_decimals(right):
                fault = Unreadable(f"the subscript {spelt(subscripts[-1])} is not a constant")
                self.variables.set_entry(name, (), fault, line, self.path).is_telling = True
        else:
            assert not isinstance(entry, Array)
            if earlier and earlier.entries and not is_within(self.path, earlier.path):
                earlier = None  # It belongs to a block that has ended.
            array = self.variables.set_entry(name, index, entry, line, self.path)
            array.is_telling = array.is_telling or _is_telling(right)
            if earlier and earlier.entries and array is not earlier:
                self.remarks.append((earlier, f"line {line}: {name} is set again from here on"))

    def change(self, array: Definition, subscripts: list[list[Token]], right: list[Token]) -> None:
        """An assignment to an array that has entries already, or one that uses them."""
        line = right[0].line
        loop = self.blocks[-1].loop if self.blocks else None
        if loop and array.path == self.path[:-1] and list(map(spelt, subscripts)) == [loop.counter]:
            if loop.indices == self.indices_of(array):  # Then h[i] stands for all of h.
                if isinstance(array.value, Array):
                    array.value = array.value._replace(is_python_list=False)
                self.replace(array, _without_subscripts(right, array.name, loop.counter), line)
                return
        elif array.path == self.path and not subscripts:
            self.replace(array, right, line)
            return
        elif array.path == self.path and (index := self.index(subscripts)) is not None:
            self.replace_entry(array, index, right)
            return
        self.change_not_followed(array.name, line)
        self.search(right)

    def indices_of(self, array: Definition) -> range | None:
        if isinstance(array.value, Array):
            first = self.variables.first_index(array.name)
            return range(first, first + len(array.value.items))
        return array.indices()

    def replace(self, array: Definition, right: list[Token], line: int) -> None:
        value, indices = self.attempt(right), array.indices()
        if not isinstance(value, Array):
            self.change_not_followed(array.name, line)
            self.search(right)
        elif indices is not None and len(indices) == len(value.items):
            array.entries = {(k,): x for k, x in zip(indices, values.scalars(value))}
        else:
            was_new = not isinstance(array.value, Array) or array.value.is_new
            array.entries, array.value = {}, value._replace(is_new=value.is_new or was_new)

    def replace_entry(self, array: Definition, index: tuple[int, ...], right: list[Token]) -> None:
        line, entry = right[0].line, self.attempt(right)
        indices = self.indices_of(array)
        if array.entries and isinstance(entry, Scalar):
            array.entries[index] = entry
        elif array.entries and index not in array.entries and isinstance(entry, Unreadable):
            self.variables.set_entry(array.name, index, entry, line, self.path)
        elif isinstance(array.value, Array) and isinstance(entry, Scalar) and len(index) == 1:
            items = list(array.value.items)
            if indices is None or index[0] not in indices or isinstance(items[0], Array):
                self.change_not_followed(array.name, line)
                return
            items[index[0] - indices.start] = entry
            array.value = Array(tuple(items))
        else:
            self.change_not_followed(array.name, line)

    def change_not_followed(self, name: str, line: int) -> None:
        """The table stays as it was typed, with a remark, and the name has no sure value."""
        variable = self.variables.latest(name)
        if variable is None or variable.is_stale or _is_blank(variable):
            return
        variable.is_stale = variable.is_array or variable.value is not None
        if variable.is_array:
            remark = f"line {line}: a change to {name}, which is read as it was before"
            self.remarks.append((variable, remark))

    def lists_in(self, tokens: Sequence[Token], name: str, error: Unreadable | None = None) -> None:
        """Define the list that this expression is, or else those that it holds."""
        if not any(token.kind == GROUP for token in tokens) and not (name and error is None):
            if error and len(_long_decimals(tokens)) > 1 and len(split(tokens, ",")) > 2:
                self.unreadable(name, tokens[0].line, error)
            return
        if len(split(tokens, ",")) > 1 and (not name or any(x.is_group("[{") for x in tokens)):
            self.search(tokens, name)
            return
        value = error or self.attempt(tokens)
        if isinstance(value, Array):
            self.define(name, tokens[0].line, value)
        elif isinstance(value, IntegerDivision) and _holds_list(tokens):
            self.unreadable(name, tokens[0].line, value)
        elif isinstance(value, Unreadable):
            self.search(tokens, name, value)

    def unreadable(self, name: str, line: int, error: Unreadable) -> None:
        definition = self.define(name, line, None)
        definition.fault, definition.is_telling = error, True
        error.line = error.line or line

    def search(
        self, tokens: Sequence[Token], name: str = "", error: Unreadable | None = None
    ) -> None:
        """Look into each pair of brackets of an expression that has no value as a whole."""
        count = len(self.variables.definitions)
        for place, token in enumerate(tokens):
            if token.kind != GROUP:
                continue
            before = tokens[place - 1] if place else None
            if statements.is_block(token, self.language):
                self.run(token.inside, Block(name))
            elif _is_list(token, before, self.language):
                self.one_list(token, name)
            else:
                self.parts(token, name)
        arithmetic = (*SUMS, *PRODUCTS, "**", "^", "for")
        words = [token.word for token in tokens]
        is_method = any(a.kind == GROUP and b.word == "." for a, b in itertools.pairwise(tokens))
        is_call = (
            len(tokens) > 1 and tokens[-1].is_group("(") and len(split(tokens[-1].inside, ",")) == 1
        )
        if error and (is_method or (is_call and name) or any(word in arithmetic for word in words)):
            for found in self.variables.definitions[count:]:
                if found.is_array:
                    found.is_stale = True
                    remark = f"line {tokens[0].line}: what is done to the list {found.name}"
                    self.remarks.append((found, f"{remark.rstrip()}, which is read as typed"))

    def one_list(self, group: Token, name: str) -> None:
        opener = "[" if group.text == "(" and group.inside[0].word != "/" else group.text
        value = self.attempt([group._replace(text=opener)])
        if isinstance(value, Array):
            self.define(name, group.line, value)
        elif isinstance(value, Unreadable):
            is_record = _holds_list(group.inside) or any(
                statements.sign_place(part) is not None for part in split(group.inside, ",")
            )
            if _looks_like_taps(group) and not (is_record and not _is_mostly_numbers(group)):
                self.unreadable(name, group.line, value)
            else:
                self.parts(group, name)

    def parts(self, group: Token, name: str) -> None:
        """The arguments of a call, or the fields of a record. A string among them names it."""
        parts = [part for part in split(group.inside, ",") if part]
        titles = [unquoted(x[0]) for x in parts if len(x) == 1 and x[0].kind == STRING]
        name = titles[0] if titles else name
        self.blocks.append(Block(name))
        for part in parts:
            place = statements.sign_place(part)
            if place is None or place + 1 == len(part):
                self.lists_in(part, name)
            else:
                key = statements.target_of(part[:place], self.language).name
                self.lists_in(part[place + 1 :], key or name)
        self.blocks.pop()

    def data(self, tokens: list[Token]) -> None:
        """Fortran's DATA h /1, 2/, a, b /3, 4/."""
        pieces = split(tokens, "/")
        for left, right in zip(pieces[::2], pieces[1::2]):
            names, entries = [x for x in split(left, ",") if x], split(right, ",")
            if not names or not right:
                continue
            if any(token.word == "*" for token in right):
                fault = Unreadable("a count of repeats is not read")
                if _long_decimals(right):
                    self.unreadable(spelt(names[0]), right[0].line, fault)
            elif len(names) == len(entries) and all(entries):
                for name, entry in zip(names, entries):
                    self.assign(statements.target_of(name, self.language), entry)
            else:
                self.assign(Target(spelt(names[0]), [], True), right)


def _bracketed(tokens: Sequence[Token], opener: str) -> Token:
    return Token(GROUP, opener, tokens[0].line, False, inside=tuple(tokens))


def _is_blank(variable: Definition) -> bool:
    """Whether it is an array of zeros, which only makes room."""
    value = variable.value
    return isinstance(value, Array) and all(x.value == 0 for x in values.scalars(value))


def _long_decimals(tokens: Sequence[Token]) -> list[Token]:
    return [x for x in leaves(tokens) if x.kind == NUMBER and LONG_DECIMAL.search(x.text)]


def _is_telling(entry: Sequence[Token]) -> bool:
    """Whether an entry looks like a tap: it has a long decimal or a root, or is a fraction."""
    parts = list(leaves(entry))
    has_root = any("sqrt" in token.word.lower() for token in parts)
    is_fraction = any(x.word == "/" for x in parts) and all(x.kind != NAME for x in parts)
    uses_an_array = any(token.is_group("[") for token in entry)
    return not uses_an_array and (has_root or is_fraction or bool(_long_decimals(entry)))


def _is_mostly_numbers(group: Token) -> bool:
    numbers = sum(token.kind == NUMBER for token in group.inside)
    return numbers > 2 * sum(token.kind in (GROUP, STRING) for token in group.inside) + 1


def _looks_like_taps(group: Token) -> bool:
    """Whether a list that cannot be read was meant as a filter, and is worth a refusal."""
    if _long_decimals(group.inside):
        return True
    entries = split(group.inside, ",")
    with_numbers = [x for x in entries if any(token.kind == NUMBER for token in leaves(x))]
    has_fractions = any(
        x.word in ("/", "sqrt", "√") or (x.kind == NUMBER and "." in x.text) for x in group.inside
    )
    return has_fractions and len(with_numbers) > 1


def _holds_list(tokens: Sequence[Token]) -> bool:
    """Whether brackets with several numbers in them occur, at any depth."""
    for before, token in zip([None, *tokens], tokens):
        if token.kind == GROUP:
            is_list = token.text != "(" or (before is not None and before.word == "c")
            is_list = is_list or any(part.word == "/" for part in token.inside[:1])  # Fortran's.
            has_numbers = sum(part.kind == NUMBER for part in token.inside) > 1
            if (is_list and has_numbers) or _holds_list(token.inside):
                return True
    return False


def _is_list(group: Token, before: Token | None, language: Language) -> bool:
    """Whether these brackets are a list, and not a subscript, a call or a formula's own."""
    if not group.inside:
        return False
    follows_operand = before is not None and before.kind in (NAME, GROUP)
    if before is not None and (before.word in ("in", "return") or language is PASTED):
        follows_operand = follows_operand and not group.is_spaced and before.word != "return"
    if group.text != "(":
        return not follows_operand or len(_long_decimals(group.inside)) > 1
    if before is not None and before.word.lower() in literals.LISTS:
        return True
    if language is FORTRAN and group.inside[0].word == "/":
        return True
    arguments = split(group.inside, ",")
    decimals = [
        x for x in arguments if len(x) <= 2 and x and x[-1].kind == NUMBER and "." in x[-1].text
    ]
    if follows_operand or language.divides_integers:
        are_long = len(_long_decimals(group.inside)) >= _FEWEST_ARGUMENTS_OF_A_LIST
        return are_long and len(decimals) == len(arguments)
    return len(decimals) > 1


def _without_subscripts(tokens: Sequence[Token], name: str, counter: str) -> list[Token]:
    """The tokens with h for each h[i]."""
    kept: list[Token] = []
    for token in tokens:
        follows_name = bool(kept) and kept[-1].word.lower() == name.rpartition(".")[2].lower()
        if token.kind != GROUP:
            kept.append(token)
        elif follows_name and spelt(token.inside) != counter:  # Another entry, perhaps changed.
            kept.append(token._replace(kind=SYMBOL))
        elif not follows_name:
            inside = _without_subscripts(token.inside, name, counter)
            kept.append(token._replace(inside=tuple(inside)))
    return kept
