//! Curves that are prepared for an analysis: angles on one turn, and visits on a grid.
use std::ops::Deref;

use crate::arguments::{optional_array, optional_pointer};
use crate::{ffi, Matrix, Outcome, Result, Visits};

/// Curves that are ready for any design. Show their [`Outcome::warnings`]; they have no summary.
#[derive(Debug)]
pub struct PreparedCurves {
    /// Curve after curve, with NaN for a missing value.
    pub values: Vec<f64>,
    /// For curves from visits, the positions of the points; otherwise empty.
    pub grid: Vec<f64>,
    /// For curves from visits, the subject of each curve in rising order; otherwise empty.
    pub ids: Vec<i64>,
    shape: [usize; 2],
    outcome: Outcome,
}

impl PreparedCurves {
    fn of(outcome: Outcome) -> Result<Self> {
        let ffi::fairband_field { rows, columns, .. } = outcome.shape("curves")?;
        let values = outcome.numbers("curves")?;
        Ok(Self { values, grid: Vec::new(), ids: Vec::new(), shape: [rows, columns], outcome })
    }

    /// The curves as a design takes them.
    pub fn matrix(&self) -> Matrix<'_> {
        Matrix::strided(&self.values, self.shape, [self.shape[1] as isize, 1])
    }
}

impl Deref for PreparedCurves {
    type Target = Outcome;

    fn deref(&self) -> &Outcome {
        &self.outcome
    }
}

/// Puts angles on one turn, so that 355 and 5 degrees become -5 and 5. `period` is one turn.
///
/// The result is on the turn nearest to `near`, which holds unwrapped curves; by default, on the
/// turn that most values are on. Samples that are to be compared must come in one call, or the
/// first as the others' `near`.
///
/// ```
/// use fairband::{unwrap, Matrix};
///
/// let before = unwrap(Matrix::row_major(&[355.0, 5.0, 2.0, 12.0], 2, 2)?, 360.0, None)?;
/// assert_eq!(before.values, [-5.0, 5.0, 2.0, 12.0]);
/// let after = unwrap(Matrix::row_major(&[340.0, 350.0], 1, 2)?, 360.0, Some(before.matrix()))?;
/// assert_eq!(after.values, [-20.0, -10.0]);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn unwrap(x: Matrix, period: f64, near: Option<Matrix>) -> Result<PreparedCurves> {
    let near = optional_pointer(near.as_ref().map(|near| &near.raw));
    // SAFETY: the matrices borrow their values, and `near` may be NULL.
    PreparedCurves::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_unwrapped(&x.raw, period, near, result, error)
    })?)
}

/// A curve for each subject, on the schedule that the visits keep. A missed visit is NaN, and it is
/// an error if there is no schedule. Pass all groups at once, so that they share the grid.
///
/// ```
/// use fairband::{mean_band, on_schedule, Options, Plan, Visits};
///
/// // 30 subjects are seen within a few days of the weeks 0, 4, 12 and 24.
/// let ids: Vec<i64> = (0..120).map(|visit| visit / 4).collect();
/// let noise = |visit: usize| ((visit * visit) as f64).sin();
/// let weeks = [0.0, 4.0, 12.0, 24.0];
/// let times: Vec<f64> = (0..120).map(|i| weeks[i % 4] + noise(i) / 5.0).collect();
/// let values: Vec<f64> = (0..120).map(|i| times[i] + noise(i + 7)).collect();
///
/// let curves = on_schedule(Visits { ids: &ids, times: &times, values: &values })?;
/// let band = mean_band(curves.matrix(), &Plan::new(&curves.grid, &Options::default())?)?;
/// assert_eq!(band.grid.len(), 4);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn on_schedule(visits: Visits) -> Result<PreparedCurves> {
    curves_of(visits, None)
}

/// A curve for each subject, whose visits are joined by lines on `grid`. It is NaN before the
/// subject's first visit and after its last.
pub fn from_long(visits: Visits, grid: &[f64]) -> Result<PreparedCurves> {
    curves_of(visits, Some(grid))
}

fn curves_of(visits: Visits, grid: Option<&[f64]>) -> Result<PreparedCurves> {
    let (visits, (grid, points)) = (visits.raw()?, optional_array(grid));
    // SAFETY: the arrays of the visits have their length. The grid comes with its own, or is NULL.
    let mut curves = PreparedCurves::of(Outcome::make(|result, error| unsafe {
        ffi::fairband_make_curves_of_visits(&visits, grid, points, result, error)
    })?)?;
    curves.grid = curves.numbers("grid")?;
    curves.ids = curves.each("ids", |id| curves.integer(id))?;
    Ok(curves)
}
