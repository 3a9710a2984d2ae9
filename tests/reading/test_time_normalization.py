"""Missing cells at the start of a curve: a hole to time_normalize, and padding to the reader."""

import pytest
from numpy import nan
from numpy.testing import assert_array_equal

import fairband as fb

CURVES = [[nan, nan, 2, 3, 4, nan], [9, 1, 2, 3, 7, 5]]
STRETCHED = [[2, 3, 4], [9, 2.5, 5]]
WIDE = "id,t0,t1,t2,t3,t4,t5\na,,,2,3,4,\nb,9,1,2,3,7,5\n"
LONG = "id,time,value\n" + "".join(
    f"{name},{time},{value}\n"
    for name, curve in zip("ab", CURVES, strict=True)
    for time, value in enumerate(curve)
)


def test_leading_nan_is_a_hole_by_default():
    assert_array_equal(fb.time_normalize(CURVES, 3).curves, [[nan, 2, 4], [9, 2.5, 5]])


def test_leading_nan_can_be_padding():
    assert_array_equal(fb.time_normalize(CURVES, 3, leading_nan="padding").curves, STRETCHED)


@pytest.mark.parametrize(
    ("leading_nan", "message"), [("padding", "at least 2 points"), ("drop", "'hole' or 'padding'")]
)
def test_bad_input(leading_nan, message):
    with pytest.raises(ValueError, match=message):
        fb.time_normalize([[nan, nan]], leading_nan=leading_nan)


@pytest.mark.parametrize("content", [WIDE, LONG], ids=["wide", "long"])
def test_the_reader_takes_it_for_padding(content, tmp_path):
    (tmp_path / "f").write_text(content)
    data = fb.read_curves(tmp_path / "f", normalize=True, points=3)
    assert_array_equal(data.curves, STRETCHED)
    assert_array_equal(data.grid, [0, 50, 100])


@pytest.mark.parametrize(
    ("content", "message"),
    [(WIDE + "c,,1,,,,\n", "line 4: a curve"), (LONG + "c,1,1\nd,1,\nd,2,\n", "2 curves")],
    ids=["wide", "long"],
)
def test_the_reader_refuses_a_curve_without_a_span(content, message, tmp_path):
    (tmp_path / "f").write_text(content)
    with pytest.raises(ValueError, match=f"{message} with fewer than 2 values"):
        fb.read_curves(tmp_path / "f", normalize=True)
