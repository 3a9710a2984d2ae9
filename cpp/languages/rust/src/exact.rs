//! The tests that rearrange the data: permutation tests, and the test of normality.
use crate::arguments::{optional_pointer, Strings};
use crate::outcome::extends_outcome;
use crate::{ffi, Curve, Factor, Matrix, Outcome, Plan, Region, Result, Variances};

/// A permutation test, or a test of normality. It has no band. Each array has a value for each grid
/// point.
#[derive(Debug)]
pub struct ExactTest {
    /// A signed t. For normality, a score of the skewness and the kurtosis.
    pub statistic: Vec<f64>,
    /// The test rejects where the statistic exceeds this, on a tested side.
    pub critical: Vec<f64>,
    /// Whether it rejects anywhere.
    pub reject: bool,
    /// The smallest of `pvalues`.
    pub pvalue: f64,
    /// The p-values, adjusted for testing all points.
    pub pvalues: Vec<f64>,
    /// Where it rejects.
    pub regions: Vec<Region>,
    /// Whether every rearrangement was used, rather than random ones.
    pub exhaustive: bool,
    outcome: Outcome,
}

/// The comparisons of a study by permutation, which hold together as a family.
#[derive(Debug)]
pub struct PairwiseTests {
    /// What each test is of, such as "fast - slow".
    pub labels: Vec<String>,
    outcome: Outcome,
}

extends_outcome!(ExactTest, PairwiseTests);

/// Tests that the curves are symmetric about `null`, by flipping their signs. It needs no Gaussian
/// curves. The plan must have [`Method::Permutation`](crate::Method), as for all exact tests.
///
/// ```
/// use fairband::{permutation_test, Matrix, Method, Options, Plan};
///
/// let values: Vec<f64> = (0..100).map(|i| 2.0 + f64::from(i * i).sin()).collect();
/// let options = Options { method: Some(Method::Permutation), ..Options::default() };
/// let plan = Plan::even(10, &options)?;
/// let test = permutation_test(Matrix::row_major(&values, 10, 10)?, 0.0, &plan)?;
/// assert!(test.reject && test.exhaustive);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn permutation_test(x: Matrix, null: impl Curve, plan: &Plan) -> Result<ExactTest> {
    let null = null.values(plan.points());
    let (null, length) = (null.as_ptr(), null.len());
    // SAFETY: the plan's handle is live, and the matrix and the null state their lengths.
    ExactTest::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_permutation_test_of_sample(
            plan.handle,
            &x.raw,
            null,
            length,
            result,
            error,
        )
    })?)
}

/// As [`permutation_test`] for `x - y`, where row i of `x` is paired with row i of `y`.
pub fn paired_permutation_test(
    x: Matrix,
    y: Matrix,
    null: impl Curve,
    plan: &Plan,
) -> Result<ExactTest> {
    let null = null.values(plan.points());
    let (plan, null, length) = (plan.handle, null.as_ptr(), null.len());
    // SAFETY: the plan's handle is live, and the matrices and the null state their lengths.
    ExactTest::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_permutation_test_of_pairs(
            plan, &x.raw, &y.raw, null, length, result, error,
        )
    })?)
}

/// Tests that `x - null` and `y` have one law, by moving curves between the two independent groups.
/// `variances` chooses the t statistic.
pub fn difference_permutation_test(
    x: Matrix,
    y: Matrix,
    variances: Variances,
    null: impl Curve,
    plan: &Plan,
) -> Result<ExactTest> {
    let null = null.values(plan.points());
    let (plan, variances, null, length) =
        (plan.handle, variances as i32, null.as_ptr(), null.len());
    // SAFETY: the plan's handle is live, and the matrices and the null state their lengths.
    ExactTest::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_permutation_test_of_groups(
            plan, &x.raw, &y.raw, variances, null, length, result, error,
        )
    })?)
}

/// Tests that the curves are Gaussian, by their skewness and kurtosis at each point. Those are the
/// fields "estimate" and "kurtosis". The plan must have [`Method::Permutation`](crate::Method).
///
/// With `groups`, each has its own mean and spread. With few curves the test has little power, so
/// not rejecting does not show that they are Gaussian.
pub fn normality_test(x: Matrix, groups: Option<&Factor>, plan: &Plan) -> Result<ExactTest> {
    let mut strings = Strings::default();
    let factor = groups.map(|groups| groups.raw(&mut strings)).transpose()?;
    let levels = groups.map(|groups| strings.levels(&groups.name, &groups.levels)).transpose()?;
    let labels = strings.labels(levels.as_slice(), &[])?;
    let factor = optional_pointer(factor.as_ref());
    // SAFETY: the plan's handle is live, and each array comes with its length. The factor may be
    // NULL. All pointers lead into the arguments or the values above, which outlast the call.
    ExactTest::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_normality_test_of_sample(
            plan.handle,
            &x.raw,
            factor,
            &labels,
            result,
            error,
        )
    })?)
}

impl ExactTest {
    pub(crate) fn of(outcome: Outcome) -> Result<Self> {
        Ok(Self {
            statistic: outcome.numbers("statistic")?,
            critical: outcome.numbers("critical")?,
            reject: outcome.flag("reject")?,
            pvalue: outcome.number("pvalue")?,
            pvalues: outcome.numbers("pvalues")?,
            regions: Region::all_of(&outcome)?,
            exhaustive: outcome.flag("exhaustive")?,
            outcome,
        })
    }
}

impl PairwiseTests {
    pub(crate) fn of(outcome: Outcome) -> Result<Self> {
        let labels = outcome.each("tests", |member| outcome.text(&format!("{member}.label")))?;
        Ok(Self { labels, outcome })
    }

    /// A copy of the test at this position of `labels`. Its p-values are not adjusted for the other
    /// tests.
    pub fn test(&self, position: usize) -> Result<ExactTest> {
        // SAFETY: the family's handle is live, and the library checks the position.
        ExactTest::of(Outcome::make(|result, error| unsafe {
            ffi::fairband_make_family_test(self.handle, position, result, error)
        })?)
    }

    /// The p-value of each test, adjusted for the whole family.
    pub fn pvalues(&self) -> Result<Vec<f64>> {
        self.numbers("pvalues")
    }
}
