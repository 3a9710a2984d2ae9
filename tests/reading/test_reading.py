"""Layouts that must be read, and doubtful or bad files that must be refused with a position."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from fairband._reading import delimited_text, reader_options

GRID = np.linspace(0, 100, 21)
_RNG = np.random.default_rng(0)
CURVES = (_RNG.normal(size=(12, 3)) @ np.cos(np.outer([0, 1, 2], GRID / 50))).round(4)
SUBJECTS = [f"s{number}" for number in range(12)]
SMALL = "id,t0,t1,t2\na,1.5,2,4\nb,3,1,2.5\nc,2,2,1\n"
SMALL_CURVES = [[1.5, 2, 4], [3, 1, 2.5], [2, 2, 1]]
LONG = "id,time,value\na,0,1\na,1,3\nb,0,2\nb,1,6\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_and_read(content, **options):
        (tmp_path / "f").write_bytes(content.encode() if isinstance(content, str) else content)
        return fb.read_curves("f", **options)

    return write_and_read


def csv(*blocks, header=None):
    frame = pd.concat([pd.DataFrame(block) for block in blocks], axis=1)
    return frame.to_csv(index=False, header=False if header is None else list(header))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def savetxt(array, **options):
    stream = io.StringIO()
    np.savetxt(stream, array, **options)
    return stream.getvalue()


def numbered(stem, count):
    return [f"{stem}{number + 1}" for number in range(count)]


MASS = _RNG.normal(70, 9, 12).round(1)
COLUMNS = csv(GRID, CURVES.T, header=["time", *SUBJECTS])
WITH_GRID = {
    "numeric header": (csv(CURVES, header=GRID), {}),
    "covariates on both sides": (csv(SUBJECTS, CURVES, MASS, header=["x", *GRID, "mass"]), {}),
    "sorted ages": (csv(SUBJECTS, np.sort(MASS), CURVES, header=["id", "age", *GRID]), {}),
    "label like a heading": (csv(["day patient", *SUBJECTS[1:]], CURVES, header=["a", *GRID]), {}),
    "pandas index": (pd.DataFrame(CURVES, columns=GRID).to_csv(), {}),
    "R names": (csv(range(12), CURVES, header=["ID", *(f"X{t:g}" for t in GRID)]), {}),
    "alphabetical": (
        pd.DataFrame(CURVES, columns=[f"T{t:g}" for t in GRID]).sort_index(axis=1).to_csv(),
        {},
    ),
    "hyphens": (csv(CURVES, header=[f"day-{t:g}" for t in GRID]), {}),
    "savetxt header": (savetxt(CURVES, header=" ".join(f"t{t:g}" for t in GRID)), {}),
    "columns": (COLUMNS, {}),
    "columns with units": (COLUMNS.replace("\n", "\ns" + ",deg" * 12 + "\n", 1), {}),
    "columns numbered": (csv(GRID, CURVES.T, header=["Time (ms)", *range(101, 113)]), {}),
    "columns with percent": (csv([f"{t:g}%" for t in GRID], CURVES.T, header=["", *SUBJECTS]), {}),
    "columns with index": (pd.read_csv(io.StringIO(COLUMNS)).to_csv(), {}),
    "columns with statistics": (
        csv(GRID, CURVES.T, CURVES.mean(0), CURVES.std(0), header=["t", *SUBJECTS, "Mean", "SD"]),
        {},
    ),
    "columns descending": (csv(GRID[::-1], CURVES.T[::-1], header=["nm", *SUBJECTS]), {}),
    "columns, no header": (csv(GRID, CURVES.T), {"curves": "columns"}),
    "totals": (COLUMNS + "Total" + ",1" * 12 + "\n\nSource: our lab\n", {}),
    "comments": (COLUMNS.replace("\n10.0", "\n# pause, 2 min\n10.0"), {}),
    "metadata": ("Exported,2020-01-01\nRate,100\n\n" + COLUMNS, {}),
    "excel hint": ("sep=|\n" + COLUMNS.replace(",", "|"), {}),
    "given grid": (npy(CURVES), {"curves": "rows", "grid": GRID}),
}


@pytest.mark.parametrize("case", WITH_GRID)
def test_curves_and_grid_are_found(read, case):
    content, options = WITH_GRID[case]
    data = read(content, **options)
    assert_array_equal(data.curves, CURVES)
    assert_array_equal(data.grid, GRID)


WITHOUT_GRID = {
    "text ids": (csv(SUBJECTS, CURVES), {}),
    "group by number": (csv([0, 1] * 6, CURVES), {"group": 1}),
    "range": (csv(MASS, CURVES), {"curves": "rows", "columns": "2-"}),
    "subjects in header": (csv(CURVES.T, header=SUBJECTS), {}),
    "unnumbered names": (
        csv(SUBJECTS, MASS, CURVES, header=["id", "kg", *"abcdefghijklmnopqrstu"]),
        {"columns": "a:u"},
    ),
    "npy": (npy(np.asfortranarray(CURVES.T)), {"curves": "columns"}),
}


@pytest.mark.parametrize("case", WITHOUT_GRID)
def test_curves_without_a_grid(read, case):
    content, options = WITHOUT_GRID[case]
    data = read(content, **options)
    assert_array_equal(data.curves, CURVES)
    assert "0 to 1 (the file has none)" in str(data)


EITHER = "curves='rows' or curves='columns'"
ROWS, COLS = {"curves": "rows"}, {"curves": "columns"}
RISING = np.cumsum(np.abs(CURVES) + 0.1, axis=1)
REFUSED = {
    "bare numbers": (csv(CURVES), {}, EITHER),
    "bare array": (npy(CURVES), {}, EITHER),
    "counts on both sides": (pd.DataFrame(CURVES).to_csv(), {}, EITHER),
    "R's default names": (csv(CURVES.T, header=numbered("V", 12)), {}, EITHER),
    "transposed under a grid": (csv(CURVES.T, header=numbered("t", 12)), {}, "smoothly"),
    "transposed under counts": (csv(CURVES.T, header=range(12)), {}, EITHER),
    "undeclared long form": ("who,at,y\n" + "a,0,1\na,1,2\n" * 2, {}, "id=, time= and value="),
    "id column": (csv(range(1, 13), CURVES), ROWS, "column 1: .* columns='2-22'"),
    "group column": (csv(CURVES, [0, 1] * 6), ROWS, "column 22: .* columns='1-21'"),
    "covariate": (csv(SUBJECTS, MASS, CURVES), {}, "column 2: .* columns='3-23'"),
    "group row": (csv(np.vstack([[0, 1] * 6, CURVES.T])), COLS, "line 1: .* header=True"),
    "rising first row": (csv(RISING), ROWS, "line 1: .* header=True or header=False"),
    "rising first column": (csv(RISING.T), COLS, "column 1: .* time=1"),
    "second grid": (csv(GRID, GRID / 9, CURVES.T), COLS, "column 2: .* equal steps"),
    "two named grids": (
        csv(range(21), GRID, CURVES.T, header=["frame", "time", *SUBJECTS]),
        {},
        "frame, time.* time='time'",
    ),
    "grid under names": (
        csv(np.vstack([GRID, CURVES]), header=numbered("t", 21)),
        {},
        "line 2: .* skip=1",
    ),
    "two variables": ("id,x1,x2,x3,y1,y2,y3\na,1,2,1,2,1,2\n", {}, "columns='x1:x3'"),
    "names without numbers": ("id,kg,jan,feb\na,70,1,2\n", ROWS, "columns='2-4'"),
    "slip in the header": ("id,0,5,1O,15\na,1,2,1,2\n", {}, "line 1, column 4: '1O'"),
    "slip at the start": (
        csv(CURVES, header=["ca. 0", *GRID[1:]]),
        {},
        "line 1, column 1: .*ca. 0",
    ),
    "slip at the end": (csv(CURVES, header=[*GRID[:-1], ""]), {}, "line 1, column 21: .*continue"),
    "covariate named 2020": (
        csv(SUBJECTS, CURVES, MASS, header=["id", *GRID, 2020]),
        {},
        "column 23: '2020'",
    ),
    "one code for all": (csv([7] * 12, CURVES / 99 + 7.01), ROWS, "column 1: .* columns='2-22'"),
    "joined files": (csv(CURVES, header=GRID) * 2, {"header": True}, "line 14: the header"),
    "mean on top": (SMALL.replace("a,", "Mean,"), {}, "line 2, column 1: 'Mean'"),
    "other variable": (COLUMNS.replace("s11", "speed"), {}, "column 13: 'speed'"),
    "units in a column": (
        csv(GRID, CURVES.T, ["1.5 N"] * 21, header=["time", *SUBJECTS, "s12"]),
        {},
        "line 2, column 14: '1.5 N'",
    ),
    "grid under an id": (csv(GRID, _RNG.normal(size=(21, 3)), header=["id", 1, 2, 3]), {}, EITHER),
    "odd date": ("date,a,b\n2020-01-01,1,2\nMarch,2,1\n", COLS, "line 2, column 1: .* dates"),
    "picked covariate": ("id,kg,t0,t1\na,7,1,2\n", {"columns": "2-"}, "column 2: .* 'kg'"),
    "repeated point": ("id,t0,t1,T1\na,1,2,1\n", {}, "line 1, column 4: .* second time"),
    "gap in the grid": (COLUMNS.replace("\n10.0", "\n"), {}, "line 4, column 1: .* no value"),
    "text": (SMALL.replace("2.5", "2.5 cm"), {}, "line 3, column 4: '2.5 cm' is not"),
    "text in first row": (SMALL.replace("1.5", "?"), {}, r"line 2, column 2: '\?' is not"),
    "text, no header": ("1,x,2\n2,1,3\n3,2,1\n", ROWS, "line 1, column 2: 'x' is not"),
    "text after line break": (SMALL.replace("a,", '"a\nb",') + "d,1,x,1", {}, "line 6, column 3"),
    "text after skip": ("1,2\n\n" + SMALL + "d,1,x,1", {"skip": 2}, "line 7, column 3"),
    "infinity": (SMALL.replace("2.5", "inf"), {}, "line 3, column 4: 'inf'"),
    "overflow": (SMALL.replace("2.5", "1e999"), {}, "line 3, column 4: '1e999'"),
    "underscore": (SMALL.replace("2.5", "2_5"), {}, "line 3, column 4: '2_5'"),
    "escape codes": (SMALL.replace("2.5", "\x1b[2J"), {}, r"'\\x1b\[2J'"),
    "long row": (SMALL.replace("2.5", "2,5"), {}, "line 3, column 5: '5' lies beyond"),
    "name left out": (SMALL.replace(",t2", ""), {}, "line 2, column 4: '4' lies beyond"),
    "short row": (SMALL.replace(",1,2.5", ",2.5"), {}, "line 3, column 4: the row ends"),
    "ragged": ("3,1,2\n2,1\n1,3,2\n", ROWS, "line 2: .* normalize=True"),
    "ragged, padded": ("3,1,2\n2,1,\n1,3,2\n", ROWS, "line 2: .* normalize=True"),
    "mixed marks": ("id;t0;t1\na;1,5;2,5\nb;1.5;2\n", {}, "line 3, column 2: .* decimal="),
    "thousands or not": ("id\tt0\tt1\na\t1,500\t987\n", {}, "line 2, column 2: .* thousands"),
    "repeated time": (LONG + "a,1,5\n", {}, r"line 6, column 2: .*\(first on line 3\)"),
    "text in first dated row": (
        "id,time,value\na,2020-01-01,x\na,2020-01-02,1\nb,2020-01-01,2\n",
        {},
        "line 2, column 3: 'x'",
    ),
    "no id": (LONG + ",2,5\n", {}, "line 6, column 1: 'id' is missing"),
    "no time": (LONG + "a,,5\n", {}, "line 6, column 2: this value has no time"),
    "changing group": ("id,time,value,g\na,0,1,x\na,1,1,y\n", {"group": "g"}, "line 3, column 4"),
    "no group": ("g,t0,t1\nx,1,2\n,2,1\n", {"group": "g"}, "line 3, column 1: 'g' is missing"),
    "unknown column": (SMALL, {"columns": "k*"}, "id, t0, t1, t2"),
    "unknown level": (SMALL, {"where": {"id": "z"}}, "there are a, b, c"),
    "short grid": (SMALL, {"grid": [0, 1]}, "3 points, but grid= has 2"),
    "idle option": (SMALL, {"sheet": 1}, "sheet= does not apply"),
    "empty": ("", {}, "empty"),
    "header only": ("id,t0,t1\n", {}, "no rows of data"),
    "binary": (bytes(range(256)).replace(b"a", bytes(50)), {}, "not text"),
    "cut workbook": (workbook(a=[[1]])[:900], {}, "not a readable xlsx"),
    "cut array": (npy(CURVES)[:500], ROWS, "ends before"),
    "pickled array": (npy(np.array([[{}, {}]])), ROWS, "array of object"),
    "infinite array": (npy([[2, np.inf], [2, 1]]), ROWS, "row 1, column 2: 'inf'"),
    "stray byte": ("id,t0,t1\nä,1,2\nö,1,2\n".encode() + b"\xe4,1,2\n", {}, "line 4: byte 0xe4"),
    "two sheets": (workbook(a=[[2, 1]], b=[[2, 1]]), {}, r"\(a, b\).* sheet='\*'"),
    "error cell": (workbook(a=[["t0", "t1"], [1, "#DIV/0!"]]), {}, "row 2, column 2: '#DIV/0!'"),
    "formula": (workbook(a=[["t0", "t1"], [1, "=A2"]]), {}, "row 2, column 2: 'formula without"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusal_names_the_cause(read, case):
    content, options, message = REFUSED[case]
    with pytest.raises(ValueError, match=f"^f[,:].*{message}"):
        read(content, **options)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"curves": "row"}, ValueError),
        ({"header": "yes"}, TypeError),
        ({"skip": -1}, ValueError),
        ({"points": 1.5}, TypeError),
        ({"points": 10**9}, ValueError),
        ({"encoding": "base64"}, ValueError),
        ({"separator": "x"}, ValueError),
        ({"grid": [2, 1, 3]}, ValueError),
        ({"where": "id=a"}, TypeError),
    ],
)
def test_bad_option_is_named(read, options, error):
    with pytest.raises(error, match=f"^{next(iter(options))}"):
        read(SMALL, **options)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("1,500\t987", {"decimal": "point"}, [1500, 987]),
        ("1,500\t987", {"decimal": "comma"}, [1.5, 987]),
        ("1,500\t0,987", {}, [1.5, 0.987]),
        ("1,500.5\t1.5", {}, [1500.5, 1.5]),
        ("1.500,5\t1\xa0000", {}, [1500.5, 1000]),
        ("-999.0\t1", {"missing": -999}, [np.nan, 1]),
        ("?\t1", {"missing": ["?", "-"]}, [np.nan, 1]),
    ],
)
def test_notations(read, cells, options, expected):
    assert_array_equal(read(f"id\tt0\tt1\na\t{cells}\n", **options).curves, [expected])


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Контрольная группа"), ("cp932", "コントロールの被験者")]
)
def test_code_pages(read, monkeypatch, encoding, name):
    content = SMALL.replace("a,", f"{name},").encode(encoding)
    assert read(content).ids[0] == name

    def absent(module, extra):
        raise ImportError(module)

    monkeypatch.setattr(delimited_text, "require", absent)
    assert read(content, encoding=encoding).ids[0] == name
    guessed = read(content)
    assert_array_equal(guessed.curves, SMALL_CURVES)
    assert "encoding=" in guessed.notes[0]


@pytest.mark.parametrize("names", ["X.10,X.5,X0", "t-10,t-5,t0", "-10 ms,\u22125 ms,0 ms"])
def test_negative_points(read, names):
    assert_array_equal(read(SMALL.replace("t0,t1,t2", names)).grid, [-10, -5, 0])


def test_inch_signs_do_not_open_a_quote(read):
    data = read(SMALL.replace("a,", '5" heel,').replace("b,", '"b, c",').replace("\nc,", '\n6",'))
    assert list(data.ids) == ['5" heel', "b, c", '6"']
    assert_array_equal(data.curves, SMALL_CURVES)


def test_account(read):
    data = read("Knees\nid,kg,t0,t5\na,70,1,NA\na,70,2,3\n")
    assert str(data).splitlines()[:4] == [
        "f: 2 curves in rows, 2 points",
        "  grid 0 to 5 (t); 1 missing cell",
        "  columns set aside: id, kg",
        "  skipped line 1, above the table (Knees)",
    ]
    assert "all curves are of 'a'" in data.notes[-1]
    assert_array_equal(data.covariates["kg"], [70.0, 70.0])


def test_sheets(read):
    rows = [line.split(",") for line in SMALL.split()]
    content = workbook(notes=[["About"]], left=rows, right=rows[:2])
    assert len(read(content, sheet="RIGHT").curves) == 1
    assert len(read(content, sheet=2).curves) == 3
    assert read(workbook(notes=[["About"]], left=rows)).source == "f, sheet 'left'"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("4,2,0\n8,6,4,2,0\n", ROWS),
        ("4,8\n2,6\n0,4\n,2\n,0\n", COLS),
        ("id,time,value\na,3,4\na,9,0\nb,0,8\nb,1,6\nb,4,0\n", {}),
    ],
)
def test_unequal_lengths_are_normalised(read, content, options):
    header = {"header": False, "columns": "1-"} if options else {}
    data = read(content, normalize=True, points=3, **options, **header)
    assert_allclose(data.curves, [[4, 2, 0], [8, 4, 0]])
    assert_array_equal(data.grid, [0, 50, 100])


def test_trials_are_averaged_within_subject_and_group(read):
    rows = [
        f"{subject},{shoe},{trial},{time},{offset + 10 * (shoe == 'y') + trial + time}"
        for subject, offset, trials in (("q", 100, (1, 2, 6)), ("p", 200, (1,)))
        for shoe in "xy"
        for trial in trials
        for time in (0, 1)
    ]
    content = "\n".join(["who,shoe,trial,time,value", *rows])
    data = read(content, id="trial", subject="who", group="shoe")
    assert_array_equal(data.curves, [[103, 104], [113, 114], [201, 202], [211, 212]])
    assert (list(data.ids), list(data.groups)) == (list("qqpp"), list("xyxy"))
    only = read(content, id="trial", subject="who", where={"shoe": "Y"})
    assert_array_equal(only.curves, data.curves[1::2])


@pytest.mark.parametrize("slip", ["A", "a.", "\uff41"])
def test_ids_that_differ_only_in_spelling_are_pointed_out(read, slip):
    note = f"'a' and '{slip}' were kept apart"
    assert note in str(read(LONG.replace("a,1", f"{slip},1")))
    assert note in str(read(SMALL.replace("b,", f"{slip},"), subject="id"))


def test_repeats_are_averaged_on_request(read):
    assert_array_equal(read(LONG + "a,1,5\n", average_repeats=True).curves, [[1, 4], [2, 6]])


def test_missing_value_in_long_form_stays_missing(read):
    data = read(LONG.replace("a,1,3", "a,1,NA") + "a,2,5\nb,2,1\n")
    assert_array_equal(data.curves, [[1, np.nan, 5], [2, 6, 1]])


def test_covariates_match_by_id_or_in_order(read, tmp_path):
    extra = tmp_path / "extra.csv"
    extra.write_text("code,sex\nc,F\nz,F\na,M\nb,F\n")
    assert list(read(SMALL, covariates=extra, group="SEX").groups) == ["M", "F", "F"]
    extra.write_text("n,kg\n" + "".join(f"x,{kg}\n" for kg in MASS))
    assert_array_equal(read(COLUMNS, covariates=extra, columns="4-6").covariates["kg"], MASS[2:5])
    with pytest.raises(ValueError, match="12 rows for 3 curves"):
        read(SMALL, covariates=extra)


def test_second_header_row_labels_columns(read):
    data = read(COLUMNS.replace("\n", "\nsex" + ",F,M" * 6 + "\n", 1), where={"sex": "M"})
    assert_array_equal(data.curves, CURVES[1::2])


def test_progress_rises_to_one(read):
    fractions = []
    read("t0,t1\n" + "1.5,2.5\n" * 200_000, progress=fractions.append)
    assert len(fractions) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("LINE_BYTES", SMALL + "1," * 60, "line 5: the line is longer"),
        ("CELLS", SMALL * 7, "more than 100 cells"),
        ("CELLS", "1," * 50 + "\n1\n1\n", "more than 100 cells"),
        ("WORKBOOK_CELLS", workbook(a=[[1, 2]] * 51), "100 cells"),
    ],
    ids=range(4),
)
def test_limits(read, monkeypatch, limit, content, message):
    monkeypatch.setattr(reader_options, limit, 100)
    with pytest.raises(ValueError, match=message):
        read(content)


def test_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as stream:
        stream.truncate(reader_options.FILE_BYTES + 1)
    with pytest.raises(ValueError, match="larger than the limit"):
        fb.read_curves(tmp_path / "big")


def test_workbook_is_limited_by_its_unpacked_size(read, monkeypatch):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(10_001))
    monkeypatch.setattr(reader_options, "FILE_BYTES", 10_000)
    with pytest.raises(ValueError, match="once unpacked"):
        read(stream.getvalue())


@pytest.mark.parametrize(
    ("name", "options", "pandas_options", "part"),
    [
        ("ankle_torque.csv", {}, {}, lambda frame: frame.iloc[:, 1:].T),
        ("bone_fragments.csv", {}, {}, lambda frame: frame.iloc[:, 2:]),
        ("growth.csv", {}, {}, lambda frame: frame.iloc[:, 2:]),
        ("dti_tract.csv", {}, {}, lambda frame: frame.iloc[:, 7:]),
        ("sprint_force.csv", COLS, {"sep": ";", "header": None}, lambda frame: frame.T),
        ("vastus_force.csv", {"group": 1}, {"header": None}, lambda frame: frame.iloc[:, 1:]),
        (
            "hip_strides.txt",
            {"id": ["device", "strideID"], "time": "frame"},
            {"sep": "\t"},
            lambda frame: frame["value"].to_numpy().reshape(-1, 101),
        ),
    ],
)
def test_real_files_agree_with_pandas(shared, name, options, pandas_options, part):
    path = shared / "data" / name
    # As text, since not every pandas rounds numbers exactly.
    texts = np.array(part(pd.read_csv(path, dtype=object, **pandas_options)), object)
    assert_array_equal(fb.read_curves(path, **options).curves, texts.astype(float))


def test_key_that_mixes_two_devices_is_refused(shared):
    with pytest.raises(ValueError, match=re.escape("id=['strideID', 'device']")):
        fb.read_curves(shared / "data" / "hip_strides.txt", id="strideID", time="frame")
