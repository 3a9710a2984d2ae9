//! The bands of samples of curves, and of any other estimate.
use crate::arguments::{check_same_length, optional_array, optional_pointer};
use crate::{ffi, Band, Matrix, Plan, Result};

/// The band for the mean of the curves in the rows of `x`.
pub fn mean_band(x: Matrix, plan: &Plan) -> Result<Band> {
    // SAFETY: the plan's handle is live, and the matrix borrows its values.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_mean_band(plan.handle, &x.raw, result, error)
    })
}

/// The band for the mean of `x - y`, where row i of `x` is paired with row i of `y`.
pub fn paired_band(x: Matrix, y: Matrix, plan: &Plan) -> Result<Band> {
    // SAFETY: the plan's handle is live, and the matrices borrow their values.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_paired_band(plan.handle, &x.raw, &y.raw, result, error)
    })
}

/// How a difference treats the variances of its two groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(i32)]
pub enum Variances {
    /// Each group has its own.
    #[default]
    Welch = ffi::VARIANCES_WELCH,
    /// They are taken as equal, as with Python's `equal_var=True`.
    Pooled = ffi::VARIANCES_POOLED,
}

/// The band for the mean of `x` minus the mean of `y`, which are independent samples.
pub fn difference_band(x: Matrix, y: Matrix, variances: Variances, plan: &Plan) -> Result<Band> {
    let variances = variances as i32;
    // SAFETY: the plan's handle is live, and the matrices borrow their values.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_difference_band(plan.handle, &x.raw, &y.raw, variances, result, error)
    })
}

/// The curves that Cohen's d is found from.
#[derive(Clone, Copy, Debug)]
pub enum Samples<'a> {
    /// One sample, against zero.
    One(Matrix<'a>),
    /// The first minus the second, paired row by row.
    Paired(Matrix<'a>, Matrix<'a>),
    /// The first group minus the second.
    Independent(Matrix<'a>, Matrix<'a>),
}

/// The band for Cohen's d.
pub fn effect_size_band(samples: Samples, plan: &Plan) -> Result<Band> {
    let (x, y, paired) = match &samples {
        Samples::One(x) => (&x.raw, None, 0),
        Samples::Paired(x, y) => (&x.raw, Some(&y.raw), 1),
        Samples::Independent(x, y) => (&x.raw, Some(&y.raw), 0),
    };
    let y = optional_pointer(y);
    // SAFETY: the plan's handle is live, the matrices borrow their values, and `y` may be NULL.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_effect_size_band(plan.handle, x, y, paired, result, error)
    })
}

/// The band for the change in the curves `y` for one unit of `x`, adjusted for the `covariates`.
///
/// `x` and each covariate have a row for each curve of `y`. One column is a number for each
/// subject; otherwise the rows are curves on the grid. An intercept is always fitted.
///
/// ```
/// use fairband::{slope_band, Matrix, Options, Plan};
///
/// // Every second of 20 subjects is treated, which adds 1 to its baseline curve.
/// let treated = [0.0, 1.0].repeat(10);
/// let noise = |i: usize| ((i * i) as f64).sin();
/// let before: Vec<f64> = (0..200).map(|i| 5.0 * noise(i)).collect();
/// let change = |i: usize| treated[i / 10] + noise(i + 200) / 4.0;
/// let after: Vec<f64> = (0..200).map(|i| before[i] + change(i)).collect();
///
/// let (y, x) = (Matrix::row_major(&after, 20, 10)?, Matrix::row_major(&treated, 20, 1)?);
/// let baseline = Matrix::row_major(&before, 20, 10)?;
/// let band = slope_band(y, x, &[baseline], &Plan::even(10, &Options::default())?)?;
/// assert!(band.lower.iter().all(|&limit| limit > 0.0));
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn slope_band(y: Matrix, x: Matrix, covariates: &[Matrix], plan: &Plan) -> Result<Band> {
    let (plan, covariates, count) = (plan.handle, Matrix::array(covariates), covariates.len());
    // SAFETY: the plan's handle is live, the matrices borrow their values, and the covariates
    // come with their count.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_slope_band(plan, &y.raw, &x.raw, covariates, count, result, error)
    })
}

/// The band for Pearson's correlation of `y` with `x`, which with covariates is the partial one.
/// The arguments are those of [`slope_band`].
pub fn correlation_band(y: Matrix, x: Matrix, covariates: &[Matrix], plan: &Plan) -> Result<Band> {
    let (plan, covariates, count) = (plan.handle, Matrix::array(covariates), covariates.len());
    // SAFETY: the plan's handle is live, the matrices borrow their values, and the covariates
    // come with their count.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_correlation_band(plan, &y.raw, &x.raw, covariates, count, result, error)
    })
}

/// The band for a contrast of the coefficients of a regression of the curves `y` on `design`.
///
/// `design` has a row for each curve, and `contrast` a value for each of its columns. No intercept
/// is added.
pub fn regression_band(y: Matrix, design: Matrix, contrast: &[f64], plan: &Plan) -> Result<Band> {
    let (y, design) = (&y.raw, &design.raw);
    let (contrast, length) = (contrast.as_ptr(), contrast.len());
    // SAFETY: the plan's handle is live, and the matrices and the contrast state their lengths.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_regression_band(plan.handle, y, design, contrast, length, result, error)
    })
}

/// The band that holds one new curve like those of `x`.
///
/// With covariates, pass `Some((design, at))`: the design has a row for each curve, and `at` is the
/// row of the new one.
pub fn prediction_band(
    x: Matrix,
    covariates: Option<(Matrix, &[f64])>,
    plan: &Plan,
) -> Result<Band> {
    let design = optional_pointer(covariates.as_ref().map(|(design, _)| &design.raw));
    let (at, length) = optional_array(covariates.map(|(_, at)| at));
    // SAFETY: the plan's handle is live. The matrices and `at` state their lengths, or are NULL.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_prediction_band(plan.handle, &x.raw, design, at, length, result, error)
    })
}

/// How much an estimate varies.
#[derive(Clone, Copy, Debug)]
pub enum Spread<'a> {
    /// Its covariance, with NaN for unknown entries. It is square, or banded: entry (lag, k) then
    /// belongs to the points k and k + lag, and is NaN past the end.
    Covariance(Matrix<'a>),
    /// Its standard error at each point. The plan needs [`Roughness::Known`](crate::Roughness), or
    /// a method without a roughness, such as Bonferroni's.
    Stderr(&'a [f64]),
    /// Rows that vary as it does, such as bootstrap or posterior draws.
    Replicates(Matrix<'a>),
}

/// The band around any estimate that is close to Gaussian. Without `df`, the degrees of freedom,
/// its spread is taken as known.
///
/// ```
/// use fairband::{estimate_band, Options, Plan, Roughness, Spread};
///
/// let roughness = Some(Roughness::Known(vec![2.0; 3]));
/// let plan = Plan::even(3, &Options { roughness, ..Options::default() })?;
/// let band = estimate_band(&[0.1, 0.9, 0.4], Spread::Stderr(&[0.2; 3]), Some(19.0), &plan)?;
/// assert!(band.equivalence(2.0)?.equivalent);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn estimate_band(
    estimate: &[f64],
    spread: Spread,
    df: Option<f64>,
    plan: &Plan,
) -> Result<Band> {
    let (plan, df) = (plan.handle, df.unwrap_or(f64::INFINITY));
    let (estimate, length) = (estimate.as_ptr(), estimate.len());
    match spread {
        // SAFETY: the plan's handle is live, and the estimate and the matrix state their lengths.
        Spread::Covariance(it) => Band::make(|result, error| unsafe {
            ffi::fairband_make_band_from_covariance(
                plan, estimate, length, &it.raw, df, result, error,
            )
        }),
        // SAFETY: as for a covariance.
        Spread::Replicates(it) => Band::make(|result, error| unsafe {
            ffi::fairband_make_band_from_replicates(
                plan, estimate, length, &it.raw, df, result, error,
            )
        }),
        Spread::Stderr(stderr) => {
            check_same_length("estimate and stderr", &[length, stderr.len()])?;
            let stderr = stderr.as_ptr();
            // SAFETY: the plan's handle is live, and both arrays have `length` values.
            Band::make(|result, error| unsafe {
                ffi::fairband_make_band_from_standard_error(
                    plan, estimate, stderr, length, df, result, error,
                )
            })
        }
    }
}
