//! Made-up data for the tests: 12 curves of 10 points.
use std::sync::LazyLock;

use fairband::{anova, Experiment, Factor, Matrix, Options, Plan, Scenario, Study};

pub static VALUES: LazyLock<Vec<f64>> =
    LazyLock::new(|| (0..120).map(|i| f64::from(i * i).sin()).collect());
static PILOT: LazyLock<[Matrix; 1]> = LazyLock::new(|| [curves()]);

pub fn curves() -> Matrix<'static> {
    Matrix::row_major(&VALUES, 12, 10).unwrap()
}

pub fn plan() -> Plan {
    Plan::even(10, &Options::default()).unwrap()
}

pub fn study() -> Study {
    let between = &[Factor::new("dose", &[10, 2].repeat(6))];
    anova(&[curves()], &Experiment { between, ..Experiment::default() }, &plan()).unwrap()
}

pub fn scenario() -> Scenario<'static> {
    Scenario { effect: &[0.5; 10], like: &*PILOT, n_samples: Some(100), ..Scenario::default() }
}
