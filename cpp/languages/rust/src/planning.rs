//! Power and sample size, by simulation.
use std::ffi::c_void;
use std::ops::ControlFlow;
use std::ptr;

use crate::arguments::{assumptions, count, optional_pointer, positive, Strings};
use crate::options::setting;
use crate::outcome::extends_outcome;
use crate::progress::answer_for_c;
use crate::{ffi, Error, ErrorKind, Matrix, Outcome, Plan, Result};

/// The design of a planned study.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(i32)]
pub enum Design {
    /// One sample.
    #[default]
    Mean = ffi::DESIGN_MEAN,
    /// Pairs of curves.
    Paired = ffi::DESIGN_PAIRED,
    /// Two independent groups.
    Difference = ffi::DESIGN_DIFFERENCE,
    /// An experiment with factors.
    Anova = ffi::DESIGN_ANOVA,
}

/// How the curves of a simulated study are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Residuals {
    /// From a Gaussian process.
    Gaussian = ffi::RESIDUALS_GAUSSIAN,
    /// From the pilot's own curves.
    Resampled = ffi::RESIDUALS_RESAMPLED,
}

/// Called on your thread between batches of simulated studies, with the size of the first group and
/// the fraction that is done at that size. A `Break` ends the simulation with an error.
pub type Progress<'a> = &'a dyn Fn(usize, f64) -> ControlFlow<()>;

/// A study that is being planned. Set `effect`, and one of `like`, `covariance` and `fwhm`.
#[derive(Clone, Copy, Default)]
pub struct Scenario<'a> {
    /// The true mean or mean difference at each grid point. An experiment has such a curve for each
    /// cell, end to end: counted through `between` and then `within`, the last varying fastest.
    pub effect: &'a [f64],
    /// Pilot curves: one matrix for all groups, or one for each. For pairs give their differences.
    /// With within factors, a row has one subject's conditions end to end.
    pub like: &'a [Matrix<'a>],
    /// That of single curves or paired differences: one for all groups, or one for each.
    pub covariance: &'a [Matrix<'a>],
    /// To plan without a pilot: the curves' smoothness, as a full width at half maximum in the
    /// grid's units. Their standard deviation is then 1, so `effect` is Cohen's d.
    pub fwhm: Option<f64>,
    /// By default one sample.
    pub design: Design,
    /// A start and a stop, outside which the effect is 0.
    pub stretch: Option<[f64; 2]>,
    /// A start and a stop, outside which no finding counts.
    pub detect_in: Option<[f64; 2]>,
    /// The name and the levels of each factor between subjects, for [`Design::Anova`].
    pub between: &'a [(&'a str, &'a [&'a str])],
    /// The same for the factors within subjects.
    pub within: &'a [(&'a str, &'a [&'a str])],
    /// The effect to test, such as "group:speed"; by default the interaction of all factors.
    pub term: Option<&'a str>,
    /// That between a subject's conditions, if the pilot has single curves.
    pub correlation: Option<f64>,
    /// Whether the analysis will pool the variances of the groups.
    pub equal_var: bool,
    /// Whether it will assume sphericity.
    pub sphericity: bool,
    /// Whether it will adjust for a lack of sphericity, as with Python's `sphericity="adjust"`.
    pub adjust_sphericity: bool,
    /// By default resampled if 30 pilot curves cover each point, and otherwise Gaussian.
    pub residuals: Option<Residuals>,
    /// The studies to simulate: by default 2000, or 400 for a method that resamples.
    pub n_samples: Option<usize>,
    /// The seed of the simulation.
    pub rng: u64,
    /// The threads to use, which do not change the result; by default 1.
    pub workers: Option<usize>,
    /// Shows how far the simulation is, or stops it.
    pub progress: Option<Progress<'a>>,
}

/// The power of a study. That from [`sample_size`] also has the fields "target" and "curve".
#[derive(Debug)]
pub struct Power {
    /// The chance of finding the effect.
    pub power: f64,
    /// Its Monte Carlo standard error.
    pub error: f64,
    /// The chance of a finding at each grid point.
    pub pointwise: Vec<f64>,
    /// The subjects in each group.
    pub sizes: Vec<usize>,
    outcome: Outcome,
}

extends_outcome!(Power);

/// The chance that a study finds its effect when it is analysed by `plan`. `n` counts the subjects:
/// one count for all groups, or one for each.
pub fn power(scenario: &Scenario, n: &[usize], plan: &Plan) -> Result<Power> {
    let n = n.iter().map(|&size| count(Some(size), "n")).collect::<Result<Vec<i64>>>()?;
    // SAFETY: the plan's handle is live, `simulate` vouches for the scenario, and `n` comes with
    // its length.
    simulate(scenario, plan, |scenario, result, error| unsafe {
        ffi::fairband_make_power(plan.handle, scenario, n.as_ptr(), n.len(), result, error)
    })
}

/// The smallest study that finds its effect with the chance `power`. For a difference, `ratio` is
/// the size of the second group over that of the first; by default 1.
///
/// ```
/// use fairband::{sample_size, Matrix, Options, Plan, Scenario};
///
/// let pilot: Vec<f64> = (0..120).map(|i| f64::from(i * i).sin()).collect();
/// let scenario = Scenario {
///     effect: &[0.5; 10],
///     like: &[Matrix::row_major(&pilot, 12, 10)?],
///     n_samples: Some(200),
///     ..Scenario::default()
/// };
/// let needed = sample_size(&scenario, 0.8, None, &Plan::even(10, &Options::default())?)?;
/// println!("It takes {} subjects.", needed.sizes[0]);
/// assert!(needed.power >= 0.8);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn sample_size(
    scenario: &Scenario,
    power: f64,
    ratio: Option<f64>,
    plan: &Plan,
) -> Result<Power> {
    let ratio = ratio.unwrap_or(1.0);
    // SAFETY: the plan's handle is live, and `simulate` vouches for the scenario.
    simulate(scenario, plan, |scenario, result, error| unsafe {
        ffi::fairband_make_sample_size(plan.handle, scenario, power, ratio, result, error)
    })
}

/// Calls `fill` with the scenario as C takes it. Each of its arrays comes with its length, and all
/// that it points to outlasts that call.
fn simulate(
    scenario: &Scenario,
    plan: &Plan,
    fill: impl FnOnce(
        &ffi::fairband_scenario,
        *mut ffi::fairband_result,
        &mut ffi::fairband_error,
    ) -> i32,
) -> Result<Power> {
    let effect = cells_of(scenario.effect, plan.points())?;
    let mut strings = Strings::default();
    let mut raw_levels = |factors: &[(&str, &[&str])]| -> Result<Vec<_>> {
        factors.iter().map(|(factor, names)| strings.levels(factor, names)).collect()
    };
    let (between, within) = (raw_levels(scenario.between)?, raw_levels(scenario.within)?);
    let raw = ffi::fairband_scenario {
        size: size_of::<ffi::fairband_scenario>(),
        effect: &effect.raw,
        pilots: Matrix::array(scenario.like),
        pilots_length: scenario.like.len(),
        covariances: Matrix::array(scenario.covariance),
        covariances_length: scenario.covariance.len(),
        stretch: optional_pointer(scenario.stretch.as_ref()).cast(),
        detect_in: optional_pointer(scenario.detect_in.as_ref()).cast(),
        between: between.as_ptr(),
        between_length: between.len(),
        within: within.as_ptr(),
        within_length: within.len(),
        term: strings.optional(scenario.term)?,
        correlation: optional_pointer(scenario.correlation.as_ref()),
        settings: strings.one(&settings(scenario, plan))?,
        progress: Some(report_progress),
        context: ptr::from_ref(&scenario.progress).cast_mut().cast(),
        n_samples: count(scenario.n_samples, "n_samples")?,
        seed: scenario.rng,
        workers: count(scenario.workers, "workers")?,
        design: scenario.design as i32,
        residuals: scenario.residuals.map_or(ffi::DEFAULT, |choice| choice as i32),
        assumptions: assumptions(
            scenario.equal_var,
            scenario.sphericity,
            scenario.adjust_sphericity,
        ),
        fwhm: positive(scenario.fwhm, "fwhm")?,
    };

    let outcome = Outcome::make(|result, error| fill(&raw, result, error))?;
    Ok(Power {
        power: outcome.number("power")?,
        error: outcome.number("error")?,
        pointwise: outcome.numbers("pointwise")?,
        sizes: outcome.each("sizes", |size| Ok(outcome.integer(size)? as usize))?,
        outcome,
    })
}

/// The effect with a row for each cell. A plan has at least two points.
fn cells_of(effect: &[f64], points: usize) -> Result<Matrix<'_>> {
    Matrix::row_major(effect, (effect.len() / points).max(1), points).map_err(|_| {
        let message = format!(
            "effect has {} values, but the grid has {points} points; give one for each",
            effect.len()
        );
        Error::new(ErrorKind::ShapeMismatch, message)
    })
}

/// The options that a summary and a paragraph would not mention otherwise.
fn settings(scenario: &Scenario, plan: &Plan) -> String {
    let own = [
        setting("equal_var", scenario.equal_var.then_some(true)),
        setting("correlation", scenario.correlation),
        setting("sphericity", scenario.sphericity.then_some(true)),
        setting("sphericity", scenario.adjust_sphericity.then_some("adjust")),
    ];
    own.into_iter().flatten().chain(plan.options().settings()).collect::<Vec<_>>().join(", ")
}

/// Returns 0 to go on.
///
/// # Safety
/// `context` points to the `progress` of a scenario.
unsafe extern "C" fn report_progress(context: *mut c_void, n: i64, done: f64) -> i32 {
    // SAFETY: `simulate` passes its own scenario's, and the library calls back on that thread only.
    let progress = unsafe { *context.cast::<Option<Progress>>() };
    progress.map_or(0, |progress| answer_for_c(|| progress(n as usize, done)))
}
