//! Bands from a few visits for each subject, at times of their own.
use crate::arguments::{check_same_length, positive};
use crate::error::checked;
use crate::{ffi, Band, Plan, Result};

/// As in Python and C++.
const DEFAULT_POINTS: usize = 101;

/// One group's visits, in any order. Each slice has an entry for each visit, and a visit whose time
/// or value is NaN is left out.
#[derive(Clone, Copy, Debug)]
pub struct Visits<'a> {
    /// Who was seen: numbers from 0 with up to 15 digits. None may be in two groups.
    pub ids: &'a [i64],
    /// When.
    pub times: &'a [f64],
    /// What was measured.
    pub values: &'a [f64],
}

impl Visits<'_> {
    pub(crate) fn raw(&self) -> Result<ffi::fairband_visits> {
        let Self { ids, times, values } = self;
        check_same_length("ids, times and values", &[ids.len(), times.len(), values.len()])?;
        Ok(ffi::fairband_visits {
            subjects: ids.as_ptr(),
            times: times.as_ptr(),
            values: values.as_ptr(),
            length: ids.len(),
        })
    }
}

/// The default grid for one or two groups: 101 even points over the stretch that all cover, or the
/// times themselves if there are at most 20.
pub fn visits_grid(groups: &[Visits]) -> Result<Vec<f64>> {
    let groups = groups.iter().map(Visits::raw).collect::<Result<Vec<_>>>()?;
    let (mut grid, mut points) = (vec![0.0; DEFAULT_POINTS], 0);
    // SAFETY: the arrays of each group have its length, and the grid comes with its own.
    checked(|error| unsafe {
        ffi::fairband_visits_grid(
            groups.as_ptr(),
            groups.len(),
            grid.as_mut_ptr(),
            grid.len(),
            &mut points,
            error,
        )
    })?;
    grid.truncate(points);
    Ok(grid)
}

/// The band for the smoothed mean of one group, or for the first of two minus the second.
///
/// `bandwidth` is the standard deviation of the kernel; by default it is chosen from the data.
///
/// ```
/// use fairband::{visits_band, visits_grid, Options, Plan, Visits};
///
/// let ids: Vec<i64> = (0..200).map(|visit| visit / 4).collect();
/// let times: Vec<f64> = (0..200).map(|visit| f64::from(visit * 37 % 101) / 10.0).collect();
/// let values: Vec<f64> = times.iter().zip(&ids).map(|(t, &id)| t + (id as f64).sin()).collect();
///
/// let groups = [Visits { ids: &ids, times: &times, values: &values }];
/// let plan = Plan::new(&visits_grid(&groups)?, &Options::default())?;
/// let band = visits_band(&groups, None, &plan)?;
/// assert!(band.lower[50] < band.grid[50] && band.grid[50] < band.upper[50]);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn visits_band(groups: &[Visits], bandwidth: Option<f64>, plan: &Plan) -> Result<Band> {
    let bandwidth = positive(bandwidth, "bandwidth")?;
    let groups = groups.iter().map(Visits::raw).collect::<Result<Vec<_>>>()?;
    // SAFETY: the plan's handle is live, and the arrays of each group have its length.
    Band::make(|result, error| unsafe {
        ffi::fairband_make_visits_band(
            plan.handle,
            groups.as_ptr(),
            groups.len(),
            bandwidth,
            result,
            error,
        )
    })
}
