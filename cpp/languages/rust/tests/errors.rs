//! Bad input gives an error of the right kind, and never a panic.
mod common;

use std::fmt::Debug;

use common::{curves, plan, scenario, study, VALUES};
use fairband::ErrorKind::*;
use fairband::*;

#[track_caller]
fn assert_fails(result: Result<impl Debug>, kind: ErrorKind) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(!error.to_string().is_empty());
}

#[test]
fn a_matrix_must_fit_its_slice() {
    assert_fails(Matrix::row_major(&VALUES, 12, 11), InvalidLayout);
    assert_fails(Matrix::column_major(&VALUES, usize::MAX, 2), InvalidLayout);
    for strides in [[11, 1], [0, 1], [isize::MIN, 1], [10, isize::MAX]] {
        assert_fails(
            mean_band(Matrix::strided(&VALUES, [12, 10], strides), &plan()),
            InvalidLayout,
        );
    }
}

#[test]
fn no_design_takes_an_empty_matrix() {
    let plan = plan();
    for (rows, columns) in
        [(0, 0), (0, 10), (12, 0), (usize::MAX, 0), (0, usize::MAX), (1 << 30, 0)]
    {
        let empty = Matrix::row_major::<f64>(&[], rows, columns).unwrap();
        assert!(mean_band(empty, &plan).is_err());
        assert!(paired_band(curves(), empty, &plan).is_err());
        assert!(difference_band(empty, curves(), Variances::Welch, &plan).is_err());
        assert!(effect_size_band(Samples::One(empty), &plan).is_err());
        assert!(regression_band(curves(), empty, &[], &plan).is_err());
        assert!(prediction_band(curves(), Some((empty, &[])), &plan).is_err());
        assert!(estimate_band(&[0.0; 10], Spread::Covariance(empty), None, &plan).is_err());
        assert!(estimate_band(&[0.0; 10], Spread::Replicates(empty), None, &plan).is_err());
        assert!(slope_band(curves(), empty, &[], &plan).is_err());
        assert!(correlation_band(curves(), curves(), &[empty], &plan).is_err());
        assert!(unwrap(empty, 360.0, None).is_err());
        assert!(unwrap(curves(), 360.0, Some(empty)).is_err());
        assert!(anova(&[empty], &Experiment::default(), &plan).is_err());
        assert!(power(&Scenario { like: &[empty], ..scenario() }, &[8], &plan).is_err());
    }
}

#[test]
fn grids_are_checked() {
    for grid in [&[][..], &[1.0], &[1.0, 0.0], &[0.0, f64::NAN]] {
        assert_fails(Plan::new(grid, &Options::default()), InvalidGrid);
    }
    assert_fails(Plan::even(usize::MAX, &Options::default()), InvalidGrid);
}

#[test]
fn zero_and_empty_do_not_pass_for_the_default() {
    let none = Options::default;
    for options in [
        Options { confidence_level: Some(0.0), ..none() },
        Options { intervals: Some(Intervals::Count(0)), ..none() },
        Options { intervals: Some(Intervals::Count(usize::MAX)), ..none() },
        Options { intervals: Some(Intervals::Knots(vec![])), ..none() },
        Options { shares: Some(vec![]), ..none() },
        Options { roughness: Some(Roughness::Known(vec![])), ..none() },
        Options { min_count: Some(0), ..none() },
        Options { n_resamples: Some(0), ..none() },
    ] {
        assert!(Plan::even(10, &options).is_err(), "{options:?}");
    }
    assert_fails(visits_band(&[], Some(0.0), &plan()), InvalidOption);
    assert_fails(
        power(&Scenario { n_samples: Some(0), ..scenario() }, &[8], &plan()),
        InvalidOption,
    );
    assert_fails(mean_band(curves(), &plan()).unwrap().test(&[]), ShapeMismatch);
    assert!(visits_grid(&[]).is_err());
    assert_fails(power(&Scenario { fwhm: Some(0.0), ..scenario() }, &[8], &plan()), InvalidOption);
    assert_fails(from_long(Visits { ids: &[0], times: &[0.0], values: &[0.0] }, &[]), InvalidGrid);
    let no_pairs = Comparisons { effect: "dose", by: None, pairs: Pairs::Listed(&[]) };
    assert_fails(study().comparisons(&no_pairs), InvalidOption);
    assert!(anova(&[], &Experiment::default(), &plan()).is_err());
    assert!(power(&scenario(), &[], &plan()).is_err());
}

#[test]
fn absurd_counts_are_refused() {
    for count in [usize::MAX / 2, usize::MAX] {
        let (plan, huge) = (plan(), Some(count));
        assert!(power(&scenario(), &[count], &plan).is_err());
        assert!(power(&Scenario { workers: huge, ..scenario() }, &[8], &plan).is_err());
        let method = Some(Method::Multiplier);
        let resampling =
            Plan::even(10, &Options { method, n_resamples: huge, ..Options::default() });
        assert!(resampling.and_then(|plan| mean_band(curves(), &plan)).is_err());
    }
}

#[test]
fn lengths_must_agree() {
    let (plan, short) = (plan(), &[1.0; 3]);
    let band = mean_band(curves(), &plan).unwrap();
    assert_fails(band.test(short), ShapeMismatch);
    assert_fails(band.equivalence(short), ShapeMismatch);
    assert_fails(mean_band(Matrix::row_major(&VALUES, 10, 12).unwrap(), &plan), ShapeMismatch);
    assert_fails(regression_band(curves(), curves(), short, &plan), ShapeMismatch);
    assert_fails(estimate_band(&[0.0; 10], Spread::Stderr(short), None, &plan), ShapeMismatch);
    assert_fails(power(&Scenario { effect: short, ..scenario() }, &[8], &plan), ShapeMismatch);
    assert_fails(power(&Scenario::default(), &[8], &plan), ShapeMismatch);

    let visits = [Visits { ids: &[0, 1, 2, 3], times: short, values: short }];
    assert_fails(visits_grid(&visits), ShapeMismatch);
    assert_fails(on_schedule(visits[0]), ShapeMismatch);
    assert_fails(visits_band(&visits, None, &plan), ShapeMismatch);

    for experiment in [
        Experiment { between: &[Factor::new("few", &[0, 1])], ..Experiment::default() },
        Experiment { between: &[Factor::new("many", &[0, 1].repeat(7))], ..Experiment::default() },
        Experiment { covariates: &[("age", short)], ..Experiment::default() },
    ] {
        assert_fails(anova(&[curves()], &experiment, &plan), ShapeMismatch);
    }
}

#[test]
fn a_name_must_not_hold_a_nul() {
    let (study, name) = (study(), "do\0se");
    assert_fails(study.field(name), InvalidOption);
    assert_fails(study.effect(name), InvalidOption);
    assert_fails(study.means(&[name]), InvalidOption);
    assert_fails(study.pairwise("dose", Some(name), None), InvalidOption);
    assert_fails(study.describe(&Naming { grid: Some(name), ..Naming::default() }), InvalidOption);
    assert_fails(power(&Scenario { term: Some(name), ..scenario() }, &[8], &plan()), InvalidOption);
    let between = &[Factor::new("dose", &[name, "none"].repeat(6))];
    let experiment = Experiment { between, ..Experiment::default() };
    assert_fails(anova(&[curves()], &experiment, &plan()), InvalidOption);
}

#[test]
fn unknown_names_and_wrong_types_are_refused() {
    let study = study();
    assert_fails(study.field("efects"), UnknownName);
    assert_fails(study.effect("age"), UnknownName);
    assert_fails(study.pairwise("age", None, Some("2")), UnknownName);
    assert_fails(study.pairwise("dose", None, Some("3")), UnknownName);
    assert_fails(study.means(&["dose"]).unwrap().band(usize::MAX), UnknownName);
    let pairs = Pairs::Listed(&[("10", "3")]);
    assert_fails(study.comparisons(&Comparisons { effect: "dose", by: None, pairs }), UnknownName);
    assert_fails(study.text("grid"), WrongType);
    assert_fails(study.numbers("effects"), WrongType);
    assert_fails(Factor::with_levels("dose", &[1, 2, 3], &[1, 2]), InvalidData);
}

#[test]
fn an_error_says_where_the_data_are_wrong() {
    let mut values = VALUES.clone();
    values[42] = f64::INFINITY;
    let error = mean_band(Matrix::row_major(&values, 12, 10).unwrap(), &plan()).unwrap_err();
    assert_eq!(error.kind(), InvalidData);
    assert!(error.to_string().contains("curve 4 at point 2"));
}
