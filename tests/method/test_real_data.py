"""Real curves: worked values, the authors' R package (ffscb 0.0.11), and one analysis a design."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import fairband as fb
import reference

# Worked values are given to six decimals.
PRINTED = {"rtol": 1e-6, "atol": 5e-7}
AGES_PRINTED = {"rtol": 0, "atol": 0.005}  # to two decimals

ANKLE = {
    "student": (
        [4.111365, 3.648025, 3.433238, 3.455484, 3.391902, 3.495891, 3.313132, 4.092273],
        [(2, 8.5), (25, 52)],
    ),
    "elliptical-t": (
        [3.967818, 3.558746, 3.374843, 3.395215, 3.340316, 3.429121, 3.275116, 3.944448],
        [(1.5, 8.5), (25, 52.5)],
    ),
    "normal": (
        [3.330923, 3.061867, 2.927522, 2.944759, 2.902210, 2.969486, 2.853882, 3.325887],
        [(0.5, 8.5), (18.5, 56.5)],
    ),
}


def stretches(grid, flags):
    """The first and last grid point of each run of true flags."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flags, [0]])))
    return [(grid[start], grid[stop - 1]) for start, stop in edges.reshape(-1, 2)]


def significant(band, null=0.0):
    return stretches(band.grid, (null < band.lower) | (null > band.upper))


def assert_r_solves_the_same_equations(band, critical, roughness):
    """R's critical values differ from the band's only through R's Riemann sums.

    The band spends each share under exact integrals, and R's values do under sums over the grid
    points in (start, stop], or [start, stop] on the first interval. R's root search stops within
    about 1e-4 of a height, and a share changes three times as fast.
    """
    law, grid = reference.Law(band.dist, band.df), band.grid
    exact = reference.fair_threshold(band.roughness, grid, law, intervals=len(band.shares))
    assert_allclose(band.critical, exact(grid), rtol=1e-6)

    critical, roughness = np.asarray(critical), np.asarray(roughness)
    points, step = np.linspace(0, 1, len(grid), retstep=True)
    for j, span in enumerate(pairwise(np.linspace(0, 1, len(band.shares) + 1))):
        inside = ((points > span[0]) | (j == 0)) & (points <= span[1])
        line = np.poly1d(np.polyfit(points[inside], critical[inside], 1))
        at_stop = j % 2 == 0  # Algorithm 1 alternates its anchor, and sums depend on it.
        terms = zip(critical[inside], roughness[inside], strict=True)
        crossings = step * sum(law.integrand(u, line[1], tau, at_stop) for u, tau in terms)
        spent = law.tail(line(span[at_stop])) + crossings
        assert spent == pytest.approx(0.025 * band.shares[j], rel=3e-4)


def read_by_sex(path, first):
    """The curves of the sex `first`, those of the other, and the ages in the header."""
    table = pd.read_csv(path)
    curves, chosen = table.iloc[:, 2:].to_numpy(), (table["sex"] == first).to_numpy()
    return curves[chosen], curves[~chosen], table.columns[2:].to_numpy(dtype=float)


@pytest.fixture(scope="module")
def ankle(shared):
    table = pd.read_csv(shared / "data" / "ankle_torque.csv")
    extra, normal = (table.filter(like=shoe).to_numpy().T for shoe in ("Extra", "Normal"))
    return extra, normal, table["Stance_Phase"].to_numpy()


@pytest.fixture(scope="module")
def ankle_in_r(shared):
    return pd.read_csv(shared / "reference" / "ffscb_ankle_torque.csv")


@pytest.fixture(scope="module")
def bone(shared):
    return read_by_sex(shared / "data" / "bone_fragments.csv", "female")


@pytest.fixture(scope="module")
def sprint(shared):
    force = pd.read_csv(shared / "data" / "sprint_force.csv", sep=";", header=None).to_numpy().T
    covariates = pd.read_csv(shared / "data" / "sprint_covariates.csv", quotechar="'")
    return force, covariates.drop(columns="FileName").assign(Intercept=1.0), np.arange(101.0)


@pytest.mark.parametrize("dist", ANKLE)
def test_ankle_worked_values(ankle, dist):
    critical, regions = ANKLE[dist]
    band = fb.paired_band(*ankle, intervals=8, dist=dist)
    assert_allclose(integrate.trapezoid(band.roughness, band.grid), 11.753517, **PRINTED)
    assert_allclose(band.critical[25::25], critical, **PRINTED)
    assert significant(band) == regions


@pytest.mark.parametrize("dist", ANKLE)
def test_the_reference_gives_the_ankle_worked_values_too(ankle, dist):
    extra, normal, stance = ankle
    band = reference.band(reference.mean(extra - normal, stance), intervals=8, dist=dist)
    assert_allclose(band.critical[25::25], ANKLE[dist][0], rtol=0, atol=5e-7)


def test_ankle_phases_have_a_step_band_and_no_linear_one(ankle):
    knots = [0, 15, 85, 100]
    band = fb.paired_band(*ankle, intervals=knots)
    assert band.shape == "step"
    # The grid points at 15 and 85 % take the larger side.
    expected = np.repeat([4.092678, 3.310430, 3.577992], [31, 139, 31])
    assert_allclose(band.critical, expected, **PRINTED)
    with pytest.raises(ValueError, match=r"no solution on interval 3 .*shape='step'"):
        fb.paired_band(*ankle, intervals=knots, shape="linear")


def test_ankle_moments_and_roughness_match_r(ankle, ankle_in_r):
    extra, normal, _ = ankle
    band = fb.paired_band(extra, normal)
    assert_allclose(band.estimate, ankle_in_r["mean"], rtol=1e-6)
    assert_allclose(band.stderr, ankle_in_r["stderr"], rtol=1e-6)
    # R extrapolates a spline at the two ends.
    assert_allclose(band.roughness[1:-1], ankle_in_r["tau_central"][1:-1], rtol=1e-6)
    adjacent = fb.estimate_roughness(extra - normal, kind="adjacent")
    assert_allclose(adjacent, ankle_in_r["tau_adjacent"], rtol=1e-6)


@pytest.mark.parametrize("intervals", [1, 2, 4, 8])
@pytest.mark.parametrize(("dist", "letter"), [("elliptical-t", "t"), ("normal", "z")])
def test_ankle_critical_values_match_r(ankle, ankle_in_r, dist, letter, intervals):
    band = fb.paired_band(*ankle, intervals=intervals, dist=dist)
    in_r = ankle_in_r[f"u_{letter}_{intervals}"], ankle_in_r["tau_central"]
    assert_r_solves_the_same_equations(band, *in_r)


def test_bone_fragments_worked_values(bone):
    band = fb.difference_band(*bone, intervals=2)
    seventh = [band.estimate[6], band.stderr[6], band.critical[6]]
    assert_allclose(seventh, [0.175050, 0.028929, 3.237608], **PRINTED)
    assert_allclose(significant(band), [(11.96, 15.52)], **AGES_PRINTED)
    reference.assert_band_matches(band, reference.welch(*bone), intervals=2)


def test_bone_visits_worked_values(shared):
    visits = pd.read_csv(shared / "data" / "bone_visits.csv")
    ages = np.linspace(9.6, 24.5, 26)
    female, male = (
        fb.from_long(group["idnum"], group["age"], group["spnbmd"], ages).curves
        for _, group in visits.groupby("sex")
    )
    assert len(female) + len(male) == 423
    with pytest.warns(fb.BandWarning):  # Most subjects seen only once cover no grid point.
        band = fb.difference_band(female, male, ages, intervals=2)
    # Liebl and Reimherr report 11.4 to 15.5.
    assert_allclose(significant(band), [(11.39, 15.56)], **AGES_PRINTED)


def test_the_papers_fragment_estimators_match_r(shared, bone):
    in_r = pd.read_csv(shared / "reference" / "ffscb_bone.csv")
    female, male, ages = bone
    for curves, column in ((female, "n_female"), (male, "n_male")):
        assert_array_equal(fb.fragment_covariance(curves, max_lag=0).counts[0], in_r[column])

    band = fb.difference_band(*bone, fragments="paper", intervals=2, dist="elliptical-t")
    variance = in_r["pooled_variance"] * (1 / in_r["n_female"] + 1 / in_r["n_male"])
    assert band.df == 4
    assert_allclose(band.estimate, in_r["difference"], rtol=1e-6)
    assert_allclose(band.stderr**2, variance, rtol=1e-6)
    assert_allclose(band.roughness * np.ptp(ages), in_r["tau"], rtol=1e-6)
    assert_r_solves_the_same_equations(band, in_r["u_t_2"], in_r["tau"])


def test_growth_on_uneven_ages_finds_boys_taller_as_infants_and_after_puberty(shared):
    boys, girls, ages = read_by_sex(shared / "data" / "growth.csv", "M")
    band = fb.difference_band(boys, girls, ages)
    reference.assert_band_matches(band, reference.welch(boys, girls, ages))
    welch = stats.ttest_ind(boys, girls, equal_var=False)
    assert_allclose(band.estimate / band.stderr, welch.statistic, rtol=1e-9)
    assert band.df == pytest.approx(welch.df.min(), rel=1e-9)
    assert stretches(ages, band.lower > 0) == significant(band) == [(1, 1.5), (14.5, 18)]


def test_dti_scans_with_holes_averaged_within_subjects(shared):
    table = pd.read_csv(shared / "data" / "dti_tract.csv")
    scans = table.filter(like="rcst_")
    subjects = fb.average_by(scans.to_numpy(), table["ID"].to_numpy())
    assert_allclose(subjects.curves, scans.groupby(table["ID"]).mean(), rtol=1e-12)

    case = table.groupby("ID")["case"].first().loc[subjects.labels].to_numpy() == 1
    groups = subjects.curves[case], subjects.curves[~case], np.arange(1.0, 56.0)
    band = fb.difference_band(*groups)
    reference.assert_band_matches(band, reference.welch(*groups))
    welch = stats.ttest_ind(*groups[:2], equal_var=False, nan_policy="omit")
    assert_allclose(band.estimate / band.stderr, welch.statistic, rtol=1e-9)
    assert np.all(band.local_df <= welch.df * (1 + 1e-9))


def test_hip_devices_differ_only_if_strides_are_mistaken_for_subjects(shared):
    table = pd.read_csv(shared / "data" / "hip_strides.txt", sep="\t")
    cycle = np.arange(101.0)
    strides, subjects = [], []
    for _, rows in table.groupby("device"):
        wide = fb.from_long(rows["strideID"], rows["frame"], rows["value"], cycle)
        owners = rows.groupby("strideID")["subjectID"].first().loc[wide.ids]
        strides.append(wide.curves)
        subjects.append(fb.average_by(wide.curves, owners.to_numpy()).curves)
    means = table.groupby(["device", "subjectID", "frame"])["value"].mean().to_numpy()
    assert_allclose(subjects, means.reshape(2, 11, 101), rtol=0, atol=1e-12)

    band = fb.paired_band(*subjects, cycle)
    reference.assert_band_matches(band, reference.mean(subjects[0] - subjects[1], cycle))
    assert band.contains(np.zeros(101))
    assert not fb.paired_band(*strides, cycle).contains(np.zeros(101))


def test_heavier_sprinters_push_harder(sprint):
    force, covariates, phase = sprint
    force, covariates = force[:-7], covariates[:-7]
    band = fb.regression_band(force, covariates, "Mass", phase)
    contrast = (covariates.columns == "Mass").astype(float)
    expected = reference.regression(force, covariates.to_numpy(), contrast, phase)
    reference.assert_band_matches(band, expected)
    assert stretches(phase, band.lower > 0) == significant(band) == [(38, 89)]


def test_five_of_the_seven_amputee_sprinters_leave_their_prediction_bands(sprint):
    force, covariates, phase = sprint
    design = covariates.to_numpy()
    outside = []
    for curve, at in zip(force[-7:], design[-7:], strict=True):
        model = {"design": design[:-7], "at": at}
        band = fb.prediction_band(force[:-7], phase, **model)
        reference.assert_band_matches(band, reference.prediction(force[:-7], phase, **model))
        outside.append(significant(band, curve))
        assert band.contains(curve) == (not outside[-1])
    assert outside == [[], [(24, 61)], [(31, 65)], [], [(28, 56)], [(27, 30)], [(39, 41)]]


@pytest.mark.filterwarnings("ignore:dropped")
@pytest.mark.parametrize("name", ["dti_tract", "pupil_long"])
def test_models_of_curves_with_holes(shared, name):
    table = pd.read_csv(shared / "data" / f"{name}.csv")
    if name == "dti_tract":
        table = table[table["visit"] == 1]
        curves, covariate = table.filter(like="rcst_").to_numpy(), table["case"]
    else:
        curves = table.pivot(index="id", columns="seconds")["percent_change_baseline"].to_numpy()
        covariate = table.groupby("id")["use"].first()
    assert np.isnan(curves).any()
    grid = np.arange(curves.shape[1], dtype=float)
    design = np.column_stack([np.ones(len(curves)), covariate])
    band = fb.regression_band(curves, design, [0, 1], grid, intervals=1)
    reference.assert_band_matches(
        band, reference.regression(curves, design, [0, 1], grid), intervals=1
    )
    model = {"design": design, "at": [1, 1]}
    band = fb.prediction_band(curves, grid, intervals=1, **model)
    reference.assert_band_matches(band, reference.prediction(curves, grid, **model), intervals=1)
