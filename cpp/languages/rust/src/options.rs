//! The options of every design.
use std::fmt::Debug;

use crate::{ffi, DrawProgress};

/// Options under their names in Python. `None` stands for the default, and an option that a method
/// or a design cannot honour is an error.
///
/// ```
/// use fairband::{Alternative, Intervals, Options, Plan};
///
/// let options = Options {
///     intervals: Some(Intervals::Knots(vec![0.0, 60.0, 100.0])),
///     alternative: Some(Alternative::Greater),
///     ..Options::default()
/// };
/// let plan = Plan::new(&[0.0, 20.0, 40.0, 60.0, 80.0, 100.0], &options)?;
/// # Ok::<(), fairband::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// By default 0.95.
    pub confidence_level: Option<f64>,
    /// The intervals that share the error rate. By default there is one for each share, or else 4.
    pub intervals: Option<Intervals>,
    /// A positive weight for each interval; by default its length.
    pub shares: Option<Vec<f64>>,
    /// By default linear where that suits the intervals, and otherwise in steps.
    pub shape: Option<Shape>,
    /// By default two-sided.
    pub alternative: Option<Alternative>,
    /// By default Student's.
    pub dist: Option<Dist>,
    /// By default the fair method.
    pub method: Option<Method>,
    /// By default from central differences.
    pub roughness: Option<Roughness>,
    /// By default local.
    pub fragments: Option<Fragments>,
    /// The curves that a point needs: by default 5, or all if there are fewer.
    pub min_count: Option<usize>,
    /// For the methods that resample; by default 10000, or 1000 for a test of normality.
    pub n_resamples: Option<usize>,
    /// The seed of the methods that resample. The default is fixed, so that runs repeat.
    pub rng: Option<u64>,
    /// `true` bends the band for skewed curves, and `false` ignores skew. The default only warns.
    /// Messages call the two `FAIRBAND_SKEW_BEND` and `FAIRBAND_SKEW_IGNORE`.
    pub skew: Option<bool>,
    /// Whether to spend the price of fairness: the band gets narrower and keeps its level, and each
    /// interval gets a weaker one. By default `false`, except for [`Method::Permutation`]. Messages
    /// call `true` `FAIRBAND_TIGHT_ON`.
    pub tight: Option<bool>,
    /// The threads of the methods that resample, which do not change the result; by default 1.
    pub workers: Option<usize>,
    /// Shows how far the tests by [`Method::Permutation`] are, or stops them. A study keeps it for
    /// its comparisons. A simulation has its own, in its [`Scenario`](crate::Scenario).
    pub progress: Option<DrawProgress>,
}

/// How the grid is divided.
#[derive(Clone, Debug, PartialEq)]
pub enum Intervals {
    /// So many of equal length.
    Count(usize),
    /// Their ends, with both ends of the grid.
    Knots(Vec<f64>),
}

/// Where the roughness of the curves comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Roughness {
    /// Central differences.
    Central,
    /// Differences of adjacent points.
    Adjacent,
    /// A value for each grid point, instead of an estimate.
    Known(Vec<f64>),
}

/// The shape of the critical value along the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Shape {
    /// Continuous, and linear in each interval.
    Linear = ffi::SHAPE_LINEAR,
    /// Constant in each interval.
    Step = ffi::SHAPE_STEP,
}

/// The alternative hypothesis, which decides the limits that a band has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Alternative {
    /// Both limits.
    TwoSided = ffi::TWO_SIDED,
    /// Only a lower limit.
    Greater = ffi::GREATER,
    /// Only an upper limit.
    Less = ffi::LESS,
}

/// The law of the standardised estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Dist {
    /// A t process whose spread is estimated at each point.
    Student = ffi::DIST_STUDENT,
    /// The elliptical t process of Liebl and Reimherr.
    EllipticalT = ffi::DIST_ELLIPTICAL_T,
    /// A Gaussian process.
    Normal = ffi::DIST_NORMAL,
}

/// How curves with missing parts are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Fragments {
    /// With counts and degrees of freedom for each point.
    Local = ffi::FRAGMENTS_LOCAL,
    /// With the estimators of Liebl and Reimherr.
    Paper = ffi::FRAGMENTS_PAPER,
}

/// How the critical value is found. The manual compares the methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[non_exhaustive]
pub enum Method {
    /// Each interval gets its share of the error rate.
    Fair = ffi::METHOD_FAIR,
    /// The narrowest band at the level, without a share for each interval.
    Narrowest = ffi::METHOD_NARROWEST,
    /// The multiplier bootstrap.
    Multiplier = ffi::METHOD_MULTIPLIER,
    /// The parametric bootstrap.
    Parametric = ffi::METHOD_PARAMETRIC,
    /// The band around a confidence ellipsoid.
    Ellipsoid = ffi::METHOD_ELLIPSOID,
    /// One constant threshold, from the Gaussian kinematic formula.
    Gkf = ffi::METHOD_GKF,
    /// Each point on its own, which is not simultaneous.
    Pointwise = ffi::METHOD_POINTWISE,
    /// Bonferroni's correction over the grid points.
    Bonferroni = ffi::METHOD_BONFERRONI,
    /// From the ranks of the curves, for a prediction band.
    Conformal = ffi::METHOD_CONFORMAL,
    /// From rearrangements of the data, for exact tests, experiments and power. It gives no band.
    Permutation = ffi::METHOD_PERMUTATION,
}

/// As in "min_count=3", if the option is set.
pub(crate) fn setting(name: &str, value: Option<impl Debug>) -> Option<String> {
    value.map(|value| format!("{name}={value:?}"))
}

impl Options {
    /// The options that are set, for the words about a power. Those name the level, the
    /// alternative and the method in any case.
    pub(crate) fn settings(&self) -> impl Iterator<Item = String> {
        let intervals = match &self.intervals {
            Some(Intervals::Count(count)) => setting("intervals", Some(count)),
            Some(Intervals::Knots(knots)) => setting("intervals", Some(knots)),
            None => None,
        };
        let roughness = match &self.roughness {
            Some(Roughness::Known(_)) => Some("roughness=Known".into()),
            estimator => setting("roughness", estimator.as_ref()),
        };
        [
            intervals,
            setting("shares", self.shares.as_ref()),
            setting("shape", self.shape),
            setting("dist", self.dist),
            roughness,
            setting("fragments", self.fragments),
            setting("min_count", self.min_count),
            setting("n_resamples", self.n_resamples),
            setting("skew", self.skew),
            setting("tight", self.tight),
        ]
        .into_iter()
        .flatten()
    }
}
