//! Simultaneous confidence bands for curves.
//!
//! A [`Plan`] holds a grid and [`Options`]. A design such as [`mean_band`] takes a [`Matrix`] with
//! one curve in each row, and gives a [`Band`] that holds at all points at once.
//!
//! ```
//! use fairband::{mean_band, Matrix, Options, Plan};
//!
//! let values = [
//!     0.1, 1.9, 3.2, -0.2, //
//!     -0.3, 2.2, 2.9, 0.1, //
//!     0.2, 2.4, 3.1, 0.3, //
//!     0.0, 1.7, 2.6, -0.1, //
//!     -0.1, 2.0, 3.3, 0.2,
//! ];
//! let plan = Plan::new(&[0.0, 10.0, 20.0, 30.0], &Options::default())?;
//! let band = mean_band(Matrix::row_major(&values, 5, 4)?, &plan)?;
//! for warning in band.warnings()? {
//!     eprintln!("warning: {warning}");
//! }
//! println!("{band}");
//!
//! assert!(band.lower[2] > 0.0);
//! assert_eq!(band.test(0.0)?.regions.len(), 1);
//! # Ok::<(), fairband::Error>(())
//! ```
//!
//! | question | functions |
//! |---|---|
//! | a mean, or a difference | [`mean_band`], [`paired_band`], [`difference_band`] |
//! | Cohen's d | [`effect_size_band`] |
//! | how curves go with a number or another curve | [`slope_band`], [`correlation_band`] |
//! | covariates, or a new curve | [`regression_band`], [`prediction_band`] |
//! | any other estimate | [`estimate_band`] |
//! | a few visits for each subject | [`visits_band`] |
//! | visits on a schedule, or on your grid | [`on_schedule`], [`from_long`] |
//! | angles that wrap around | [`unwrap`] |
//! | an experiment | [`anova`] |
//! | a test without Gaussian curves | [`permutation_test`], [`paired_permutation_test`] |
//! | the same for two groups | [`difference_permutation_test`] |
//! | whether curves are Gaussian | [`normality_test`] |
//! | how many subjects | [`power`], [`sample_size`] |
//!
//! Every result has the methods of [`Outcome`]: warnings, a summary, a paragraph for a paper, and
//! all its fields by name. Nothing is printed for you, so show [`Outcome::warnings`] to your user.
//!
//! The C library does the analysis and writes the messages. They name options as C does:
//! `options.method = FAIRBAND_METHOD_CONFORMAL` is `method: Some(Method::Conformal)` here.

mod arguments;
mod band;
mod comparisons;
mod curves;
mod designs;
mod error;
mod exact;
mod ffi;
mod fields;
mod matrix;
mod options;
mod outcome;
mod plan;
mod planning;
mod progress;
mod study;
mod variables;
mod visits;

pub use band::{Band, BandTest, Curve, Equivalence, Region};
pub use comparisons::{Comparisons, Pairs};
pub use curves::{from_long, on_schedule, unwrap, PreparedCurves};
pub use designs::{
    correlation_band, difference_band, effect_size_band, estimate_band, mean_band, paired_band,
    prediction_band, regression_band, slope_band, Samples, Spread, Variances,
};
pub use error::{Error, ErrorKind, Result};
pub use exact::{
    difference_permutation_test, normality_test, paired_permutation_test, permutation_test,
    ExactTest, PairwiseTests,
};
pub use fields::Value;
pub use matrix::{Float, Matrix};
pub use options::{Alternative, Dist, Fragments, Intervals, Method, Options, Roughness, Shape};
pub use outcome::{Naming, Note, Outcome};
pub use plan::Plan;
pub use planning::{power, sample_size, Design, Power, Progress, Residuals, Scenario};
pub use progress::DrawProgress;
pub use study::{anova, Effect, Family, Study};
pub use variables::{Center, Experiment, Factor, Slopes};
pub use visits::{visits_band, visits_grid, Visits};

/// The release of the C library that is loaded, such as "1.2.3".
pub fn version() -> String {
    // SAFETY: the function has no preconditions, and returns a static string.
    unsafe { arguments::copied_text(ffi::fairband_version()) }
}

/// "avx2" or "baseline". `FAIRBAND_CPU=baseline` in the environment forces the second.
pub fn cpu_path() -> String {
    // SAFETY: the function has no preconditions, and returns a static string.
    unsafe { arguments::copied_text(ffi::fairband_cpu_path()) }
}
