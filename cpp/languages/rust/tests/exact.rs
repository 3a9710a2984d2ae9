//! What Rust adds to the exact tests: typed fields, two kinds of comparisons, and progress.
use std::ops::ControlFlow;
use std::panic;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use fairband::*;

/// 18 curves of 10 points, of which the last 6 lie higher.
static VALUES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    (0..180).map(|i| f64::from(i * i).sin() + if i < 120 { 0.0 } else { 4.0 }).collect()
});

fn curves(first: usize, count: usize) -> Matrix<'static> {
    Matrix::row_major(&VALUES[10 * first..10 * (first + count)], count, 10).unwrap()
}

fn permuting() -> Options {
    Options { method: Some(Method::Permutation), ..Options::default() }
}

fn plan_with(options: &Options) -> Plan {
    Plan::even(10, options).unwrap()
}

/// Its plan is dropped.
fn study_with(options: &Options) -> Result<Study> {
    let between = &[Factor::new("dose", &[[0; 6], [1; 6], [2; 6]].concat())];
    anova(&[curves(0, 18)], &Experiment { between, ..Experiment::default() }, &plan_with(options))
}

#[test]
fn typed_fields_are_those_of_their_names() -> Result<()> {
    let (x, y, plan) = (curves(12, 6), curves(0, 6), plan_with(&permuting()));
    let test = difference_permutation_test(x, y, Variances::Welch, 0.0, &plan)?;
    assert!(test.reject && test.exhaustive);
    assert_eq!(test.numbers("statistic")?, test.statistic);
    assert_eq!(test.numbers("critical")?, test.critical);
    assert_eq!(test.numbers("pvalues")?, test.pvalues);
    assert_eq!(test.number("pvalue")?, test.pvalue);
    assert_eq!(test.number("regions[0].stop")?, test.regions[0].stop);
    assert_eq!(test.to_string(), test.summary(&Naming::default())?);
    Ok(())
}

#[test]
fn the_method_decides_the_kind_of_comparisons() -> Result<()> {
    let permuted = study_with(&permuting())?;
    let tests = permuted.pairwise_tests("dose", None, Some("0"))?;
    assert_eq!(tests.labels, ["1 - 0", "2 - 0"]);
    assert!(!tests.test(0)?.reject && tests.test(1)?.reject);
    assert_eq!(tests.pvalues()?[1], 2.0 * tests.test(1)?.pvalue);
    assert_eq!(tests.test(2).unwrap_err().kind(), ErrorKind::UnknownName);
    let steps = Comparisons { effect: "dose", by: None, pairs: Pairs::Consecutive };
    assert_eq!(permuted.comparison_tests(&steps)?.labels, ["1 - 0", "2 - 1"]);

    let no_bands = permuted.pairwise("dose", None, None).unwrap_err();
    assert!(no_bands.to_string().contains("use Study::pairwise_tests"));
    let no_tests = study_with(&Options::default())?.pairwise_tests("dose", None, None).unwrap_err();
    assert_eq!([no_bands.kind(), no_tests.kind()], [ErrorKind::Unsupported; 2]);
    Ok(())
}

#[test]
fn bad_arguments_are_refused() {
    let (x, plan) = (curves(0, 12), plan_with(&permuting()));
    let kind = |result: Result<ExactTest>| result.unwrap_err().kind();
    assert_eq!(
        kind(permutation_test(x, 0.0, &plan_with(&Options::default()))),
        ErrorKind::Unsupported
    );
    assert_eq!(kind(permutation_test(x, &[], &plan)), ErrorKind::ShapeMismatch);
    assert_eq!(
        kind(paired_permutation_test(x, curves(0, 11), 0.0, &plan)),
        ErrorKind::ShapeMismatch
    );
    assert_eq!(
        kind(normality_test(x, Some(&Factor::new("few", &[0, 1])), &plan)),
        ErrorKind::ShapeMismatch
    );
    assert!(Plan::even(10, &Options { workers: Some(0), ..permuting() }).is_err());
}

#[test]
fn a_study_keeps_its_progress_function_alive() -> Result<()> {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = Arc::clone(&calls);
    let progress = Some(DrawProgress::new(move |_| {
        counted.fetch_add(1, Ordering::Relaxed);
        ControlFlow::Continue(())
    }));
    let study = study_with(&Options { progress, ..permuting() })?;
    assert!(calls.swap(0, Ordering::Relaxed) > 0);
    assert_eq!(Arc::strong_count(&calls), 2);
    study.pairwise_tests("dose", None, None)?;
    assert!(calls.load(Ordering::Relaxed) >= 3);
    drop(study);
    assert_eq!(Arc::strong_count(&calls), 1);
    Ok(())
}

#[test]
fn progress_can_stop_a_test() -> Result<()> {
    let progress = Some(DrawProgress::new(|_| ControlFlow::Break(())));
    let options = Options { progress, ..permuting() };
    let stopped = [
        permutation_test(curves(0, 12), 0.0, &plan_with(&options)).unwrap_err(),
        study_with(&options).unwrap_err(),
        study_with(&Options::default())?.normality_test(&options).unwrap_err(),
    ];
    assert_eq!(stopped.map(|error| error.kind()), [ErrorKind::Interrupted; 3]);
    Ok(())
}

#[test]
fn a_panic_in_progress_reaches_the_caller_once() {
    let progress = Some(DrawProgress::new(|_| panic!("mine")));
    let plan = plan_with(&Options { progress, ..permuting() });
    let payload = panic::catch_unwind(|| normality_test(curves(0, 12), None, &plan));
    assert_eq!(payload.unwrap_err().downcast_ref(), Some(&"mine"));
    assert!(normality_test(curves(0, 12), None, &plan_with(&permuting())).is_ok());
}
