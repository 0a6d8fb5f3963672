"""Files and objects that hold several tables, settings, or numbers in binary."""

import io
import json
import zipfile
from fractions import Fraction

import mpmath
import numpy as np
import openpyxl
import pytest
import pywt
import scipy.io

import mwave_exact as mw
from mwave_exact.formats.tables.reading import contents_of_bytes, contents_of_object

DB2, DB3, DB4 = ([round(x, 10) for x in pywt.Wavelet(f"db{n}").rec_lo] for n in (2, 3, 4))


def lines(taps, separator="\n"):
    return separator.join(map(str, taps))


def read(data, name="table"):
    return contents_of_bytes(data if isinstance(data, bytes) else data.encode(), name)


def by_label(contents):
    return {
        table.label: [float(cell.value) for row in table.readings[0].rows for cell in row.cells]
        for table in contents.tables
    }


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def archive(members):
    def save(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, content in members.items():
                packed.writestr(name, content)

    return saved(save)


NAMED = {"db2": DB2, "levels": 16, "db3": DB3}
TWO_TABLES = {
    "titles": f"levels = 16\n\ndb2\n{lines(DB2)}\n\ndb3\n{lines(DB3)}",
    "comments": f"levels: 16\n# db2\n{lines(DB2, ' ')}\n# db3\n{lines(DB3, ' ')}",
    "headed": "levels = 16\ndb2\nk,h\n" + lines(f"{k},{x}" for k, x in enumerate(DB2))
    + "\n\ndb3\nk,h\n" + lines(f"{k},{x}" for k, x in enumerate(DB3)),
    "named rows": f"levels = 16\ndb2: {lines(DB2, ' ')}\ndb3: {lines(DB3, ' ')}",
    "json": json.dumps({**NAMED, "authors": ["I. Daubechies"], "orthogonal": True}),
    "npz": saved(lambda stream: np.savez_compressed(stream, **NAMED)),
    "mat": saved(lambda stream: scipy.io.savemat(stream, NAMED, do_compression=True)),
    "mat 4": saved(lambda stream: scipy.io.savemat(stream, NAMED, format="4")),
    "xlsx": workbook(db2=[["levels = 16"], *zip(DB2)], db3=[[], [None, "h", *DB3]]),
}  # fmt: skip


@pytest.mark.parametrize("kind", TWO_TABLES)
def test_each_named_array_is_a_table_and_a_setting_is_no_tap(kind):
    contents = read(TWO_TABLES[kind], "a.mat")
    assert by_label(contents) == {"db2": DB2, "db3": DB3}
    assert any("the setting levels = 16" in phrase for phrase in contents.left_out)


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (f"4\n{lines(DB2)}", "line 1: the size 4"),
        (f"tolerance = 0.001\n{lines(DB2)}", "line 1: the setting tolerance = 0.001"),
        (f"{lines(DB2)}\nSum 1.4142135624", "line 5: 1 number in titles, totals or notes"),
        (f"{lines(DB2)}\n# 0.1234", "line 5: 1 number in comments"),
        (f"range [0, 3]\n{lines(DB2)}", "line 1"),
        ("N,k,h\n" + lines(f"2,{k},{x}" for k, x in enumerate(DB2)), "only repeats 2"),
        (json.dumps({"N": 4, **{f"h{k}": x for k, x in enumerate(DB2)}}), "the setting N = 4"),
        (json.dumps({"h": DB2, "options": {"levels": 3, "gain": 0.5}}), "options.levels = 3"),
        (json.dumps({"h": DB2, "g": [0.5, None]}), "in g, an entry must be"),
    ],
)
def test_what_is_left_out_is_named(text, left_out):
    contents = read(text)
    assert list(by_label(contents).values()) == [DB2] and left_out in contents.left_out[0]


def test_a_stray_word_does_not_part_a_filter():
    with pytest.raises(mw.InputError, match="line 4"):
        read(f"h\n{lines(DB3[:2])}\nunknown\n{lines(DB3[3:])}")


def test_an_empty_cell_is_not_a_typed_zero():
    text = "k,h,g\n0,,0\n" + lines(f"{k},{x},{x}" for k, x in enumerate(DB2, 1))
    rows = [row.with_empty_ends() for row in read(text).tables[0].readings[0].rows]
    assert [(row.start, row.cells[0].is_missing) for row in rows] == [(0, True), (0, False)]


def test_json_loses_nothing():
    assert by_label(read(f'{{"h": {DB2}, "h": {DB3}}}')) == {"h": DB2, "h (key 2)": DB3}
    assert by_label(read(f'{{"a,] // #": {DB2}, // x\n' + " " * 200 + "}")) == {"a,] // #": DB2}
    assert list(by_label(read(json.dumps([DB2, DB3, DB4]))).values()) == [DB2, DB3, DB4]
    records = [{"k": k, "h": x} if k % 2 else {"h": x, "k": k} for k, x in enumerate(DB2)]
    assert list(by_label(read(json.dumps(records))).values()) == [DB2]


def test_east_asian_encodings():
    named = json.dumps({"name": "係数表", "taps": DB2}, ensure_ascii=False)
    column = "係数\n" + lines(DB2).replace("-", "−")
    for text in (named, column):
        assert list(by_label(read(text.encode("shift_jis"))).values()) == [DB2]


def test_large_indices():
    def indexed(first):
        return read(lines(f"{k},{x}" for k, x in enumerate(DB2, first)))

    assert indexed(100_000).tables[0].readings[0].rows[0].start == 100_000
    with pytest.raises(mw.InputError, match="index must be below"):
        indexed(10**7)


@pytest.mark.parametrize(
    "extension", ["txt", "csv", "json", "npy", "npz", "mat", "xlsx", "h", "c", "m", "py", "tex"]
)
@pytest.mark.parametrize("flags", [["bior2.2"], ["heller:3,1"], ["db2", "--scaling-only"]])
def test_each_export_is_one_table(extension, flags, mwave, tmp_path):
    path = tmp_path / f"out.{extension}"
    assert mwave("export", *flags, "-o", path).status == 0
    (table,) = read(path.read_bytes(), path.name).tables
    rows = table.readings[0].rows
    assert len(rows) == {"bior2.2": 4, "heller:3,1": 3, "db2": 1}[flags[0]]
    if flags == ["bior2.2"] and extension != "npy":
        assert min(row.start for row in rows) == -2
    assert mw.audit(path).wrong_taps == []


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        (b"MATLAB 5.0 MAT-file" + bytes(200), "whole MAT"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), r"\.xls file"),
        (archive({"content.xml": ""}), r"\.ods file"),
        (archive({"h.npy": bytes(30_000_000)}), "when unpacked"),
        (saved(lambda f: np.savez(f, h=np.array([[1], [1, 2]], dtype=object))), "pickled"),
        (saved(lambda f: scipy.io.savemat(f, {"h": np.zeros(3 * 10**6)}, do_compression=True)),
         "when unpacked"),
        (workbook(h=[[0.4829], ["=A1*2"], [0.2241]]), "sheet h, line 2.*UNCOMPUTED"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_binary_files_that_are_refused(data, says):
    with pytest.raises(mw.MWaveError, match=says):
        read(data)


def test_mpmath_numbers_keep_their_digits_at_any_ambient_precision():
    taps = [tap.to_mpmath(40) for tap in mw.load("db2").scaling.taps]
    assert mw.audit(taps).correct_decimals >= 38 and not mw.audit(taps).wrong_taps
    with mpmath.workdps(40):
        taps[1] += mpmath.mpf("1e-20")
        matrix = mpmath.matrix([taps])
    assert [tap.index for tap in mw.audit(taps).wrong_taps] == [1]
    assert [tap.index for tap in mw.audit(matrix).wrong_taps] == [1]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_long_doubles_and_matrices():
    texts = [f"{tap:.30f}" for tap in mw.load("db2").scaling.taps]
    found = mw.audit(np.array([np.longdouble(text) for text in texts]))
    assert not found.wrong_taps and found.correct_decimals >= np.finfo(np.longdouble).precision - 1
    for array in (np.matrix(DB2), np.matrix(DB2).T, np.array(DB2, dtype=np.longdouble)):
        assert list(by_label(contents_of_object(array)).values()) == [DB2]


def test_an_accountants_minus_is_refused_in_a_row_too():
    with pytest.raises(mw.InputError, match="line 2"):
        read("0,0.4829,0.1294\n1,0.8365,(0.2241)\n2,0.2241,0.8365\n3,(0.1294),(0.4829)")


@pytest.mark.parametrize("call", [mw.audit, mw.repair])
def test_a_huge_exact_entry_is_refused(call):
    for entry in (10**5000, Fraction(10**5000, 3), "10^200", "-sqrt(2)*10^400"):
        with pytest.raises(mw.LimitError, match="rescale the table"):
            call([entry, 1])


def test_a_huge_exact_entry_can_still_be_loaded_and_a_large_one_judged(tmp_path):
    (tmp_path / "a.txt").write_text("10^400 1\n")
    assert mw.load(tmp_path / "a.txt").scaling.taps[0] == 10**400
    assert mw.audit(["10^149", "10^149", 1, 1]).orthogonality == "refuted"


def test_a_huge_setting_or_key_is_passed_over():
    taps = pywt.Wavelet("db2").rec_lo
    assert mw.audit({"h": taps, "seed": 10**5000}).match == "db2"
    assert mw.audit({10**5000: taps}).match == "db2"
