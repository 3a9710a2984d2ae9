//! What Rust adds to the C library: layouts, typed fields, threads and progress.
mod common;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::{panic, thread};

use common::{curves, plan, scenario, study, VALUES};
use fairband::*;

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
}

#[test]
fn every_layout_gives_the_same_band() -> Result<()> {
    let expected = mean_band(curves(), &plan())?.upper;
    let transposed: Vec<f64> = (0..120).map(|i| VALUES[i % 12 * 10 + i / 12]).collect();
    let reversed: Vec<f64> = VALUES.iter().rev().copied().collect();
    for x in [
        Matrix::column_major(&transposed, 12, 10)?,
        Matrix::strided(&reversed, [12, 10], [-10, -1]),
    ] {
        assert_close(&mean_band(x, &plan())?.upper, &expected);
    }
    Ok(())
}

/// Checks that each field of a struct is the library's field of that name.
macro_rules! assert_fields {
    ($result:expr, $variant:ident: $($field:ident)+) => {$(
        assert_eq!($result.field(stringify!($field))?, Value::$variant($result.$field.clone()));
    )+};
}

#[test]
fn typed_fields_are_those_of_their_names() -> Result<()> {
    let band = mean_band(curves(), &plan())?;
    assert_fields!(band, Numbers: grid estimate stderr lower upper);
    let test = band.test(0.7)?;
    assert_fields!(test, Numbers: pvalues);
    assert_fields!(test, Number: pvalue);
    assert_fields!(test, Flag: reject);
    let Region { start, stop, pvalue, peak, .. } = test.regions[0];
    for (name, value) in [("start", start), ("stop", stop), ("pvalue", pvalue), ("peak", peak)] {
        assert_eq!(test.number(&format!("regions[0].{name}"))?, value);
    }
    assert!(!band.equivalence(0.1)?.equivalent);

    let effect = study().effect("dose")?;
    assert_fields!(effect, Numbers: statistic critical pvalues);
    assert_fields!(effect, Number: pvalue);
    assert_fields!(effect, Flag: reject);
    let found = power(&scenario(), &[8], &plan())?;
    assert_fields!(found, Numbers: pointwise);
    assert_fields!(found, Number: power error);
    assert_eq!(found.sizes, [8]);
    Ok(())
}

#[test]
fn numbers_as_levels_are_sorted_by_value() -> Result<()> {
    let study = study();
    assert_eq!(study.names, ["intercept", "dose"]);
    let pairs = study.pairwise("dose", None, None)?;
    assert_eq!(pairs.labels, ["2 - 10"]);
    assert_close(&pairs.pvalues()?, &[pairs.band(0)?.test(0.0)?.pvalue]);
    Ok(())
}

#[test]
fn every_result_can_be_copied_whole_and_put_into_words() -> Result<()> {
    let (band, study, naming) = (mean_band(curves(), &plan())?, study(), Naming::default());
    let outcomes: [&Outcome; 7] = [
        &band,
        &*band.test(0.0)?,
        &*band.equivalence(1.0)?,
        &study,
        &*study.effect("dose")?,
        &*study.means(&[])?,
        &*sample_size(&scenario(), 0.8, None, &plan())?,
    ];
    for outcome in outcomes {
        assert!(matches!(outcome.field("")?, Value::Record(fields) if fields.len() > 2));
        assert_eq!(outcome.to_string(), outcome.summary(&naming)?);
        assert!(outcome.html(&naming)?.contains("</"));
    }
    assert!(band.describe(&naming)?.contains(&version()));
    assert!(band.summary(&Naming { grid: Some("µs"), ..naming })?.contains("µs"));
    Ok(())
}

#[test]
fn notes_have_a_code_and_a_text() -> Result<()> {
    let mut values = VALUES[..40].to_vec();
    values[..10].fill(f64::NAN);
    let band = mean_band(Matrix::row_major(&values, 4, 10)?, &plan())?;
    let warning = &band.warnings()?[0];
    assert_eq!(warning.code, "dropped_curves");
    assert!(warning.to_string().contains("curve"));
    assert!(band.remarks()?.iter().any(|remark| remark.code == "few_df"));
    Ok(())
}

#[test]
fn the_words_about_a_power_name_its_options() -> Result<()> {
    let options = Options {
        intervals: Some(Intervals::Count(2)),
        shape: Some(Shape::Step),
        ..Options::default()
    };
    let found = power(&scenario(), &[8], &Plan::even(10, &options)?)?;
    assert_eq!(found.text("settings")?, "intervals=2, shape=Step");
    Ok(())
}

#[test]
fn threads_share_plans_matrices_and_results() -> Result<()> {
    let (plan, x) = (plan(), curves());
    let shared = mean_band(x, &plan)?;
    thread::scope(|scope| {
        let work = || (mean_band(x, &plan), shared.to_string());
        for worker in [scope.spawn(work), scope.spawn(work)] {
            let (own, summary) = worker.join().unwrap();
            assert_eq!(own?.to_string(), summary);
        }
        Ok(())
    })
}

#[test]
fn progress_can_stop_a_simulation() {
    let seen = Cell::new((0, 0.0));
    let stop_halfway = |n, done| {
        seen.set((n, done));
        if done < 0.5 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let scenario = Scenario { progress: Some(&stop_halfway), workers: Some(2), ..scenario() };
    assert_eq!(power(&scenario, &[8], &plan()).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(seen.get(), (8, 0.5));
}

#[test]
fn a_panic_in_progress_reaches_the_caller() {
    let payload = panic::catch_unwind(|| {
        power(&Scenario { progress: Some(&|_, _| panic!("mine")), ..scenario() }, &[8], &plan())
    });
    assert_eq!(payload.unwrap_err().downcast_ref(), Some(&"mine"));
}

#[test]
fn curves_from_visits_know_their_subjects() -> Result<()> {
    let (times, values) = (&[0.0, 1.0, 2.0, 3.0], &[10.0, 1.0, 20.0, 5.0]);
    let joined = from_long(Visits { ids: &[9, 4, 9, 4], times, values }, &[1.0, 1.5, 2.0])?;
    assert_eq!((joined.matrix().rows(), joined.matrix().columns()), (2, 3));
    assert_eq!(joined.ids, [4, 9]);
    assert_close(&joined.values, &[1.0, 2.0, 3.0, 15.0, 17.5, 20.0]);
    Ok(())
}

#[test]
fn a_named_level_belongs_to_the_last_factor() -> Result<()> {
    let arms = Factor::new("arm:week", &["a", "b"].repeat(6));
    let ages = &VALUES[..12];
    let experiment = Experiment { between: &[arms], ..Experiment::default() };
    let study = anova(&[curves()], &experiment, &plan())?;
    assert_eq!(study.pairwise("arm:week", None, Some("a"))?.labels, ["b - a"]);

    let between = &[Factor::new("arm", &["a", "b"].repeat(6))];
    let (covariates, slopes) = (&[("age", ages)], Slopes::Separate);
    let study =
        anova(&[curves()], &Experiment { between, covariates, slopes, ..experiment }, &plan())?;
    assert_eq!(study.pairwise("arm:age", None, Some("a"))?.labels, ["b - a in the slope of age"]);
    assert_eq!(study.effect("arm")?.eta_squared, study.numbers("effects[0].eta_squared")?);
    Ok(())
}
