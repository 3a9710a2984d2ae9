//! A grid and options, as the C library's workspace holds them.
use std::{mem, ptr};

use crate::arguments::{count, optional_array};
use crate::error::checked;
use crate::{ffi, Intervals, Options, Result, Roughness};

/// A grid and options, checked once. It serves any number of analyses, and threads can share it.
#[derive(Debug)]
pub struct Plan {
    /// Live until the plan is dropped.
    pub(crate) handle: *mut ffi::fairband_workspace,
    points: usize,
    options: Options,
}

// SAFETY: a handle is tied to no thread.
unsafe impl Send for Plan {}
// SAFETY: every call but that of `drop` takes the handle as const, which many threads may do.
unsafe impl Sync for Plan {}

impl Plan {
    /// `grid` has the position of each point of a curve, in increasing order.
    pub fn new(grid: &[f64], options: &Options) -> Result<Self> {
        Self::create(Some(grid), grid.len(), options)
    }

    /// For evenly spaced points from 0 to 1.
    pub fn even(points: usize, options: &Options) -> Result<Self> {
        Self::create(None, points, options)
    }

    /// The length of the grid.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    fn create(grid: Option<&[f64]>, points: usize, options: &Options) -> Result<Self> {
        let (grid, _) = optional_array(grid);
        let raw = raw_options(options)?;
        let mut handle = ptr::null_mut();
        // SAFETY: the grid is NULL or has `points` values, and `raw` points into `options`.
        checked(|error| unsafe {
            ffi::fairband_workspace_create(grid, points, &raw, &mut handle, error)
        })?;
        // The workspace keeps a pointer to the progress function, which this clone keeps alive.
        Ok(Self { handle, points, options: options.clone() })
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        // SAFETY: the handle came from fairband_workspace_create, and is destroyed only here.
        unsafe { ffi::fairband_workspace_destroy(self.handle) }
    }
}

/// The arrays and the progress function of the result point into `options`.
pub(crate) fn raw_options(options: &Options) -> Result<ffi::fairband_options> {
    // SAFETY: zero is valid for every field.
    let mut raw: ffi::fairband_options = unsafe { mem::zeroed() };
    // SAFETY: the size is that of the struct.
    checked(|_| unsafe { ffi::fairband_options_init(&mut raw, size_of_val(&raw)) })?;

    raw.confidence_level = options.confidence_level.unwrap_or(raw.confidence_level);
    match &options.intervals {
        Some(Intervals::Count(equal)) => raw.intervals = count(Some(*equal), "intervals")?,
        Some(Intervals::Knots(knots)) => {
            (raw.knots, raw.knots_length) = optional_array(Some(knots))
        }
        None => {}
    }
    (raw.shares, raw.shares_length) = optional_array(options.shares.as_deref());
    match &options.roughness {
        Some(Roughness::Central) => raw.roughness = ffi::ROUGHNESS_CENTRAL,
        Some(Roughness::Adjacent) => raw.roughness = ffi::ROUGHNESS_ADJACENT,
        Some(Roughness::Known(values)) => {
            (raw.known_roughness, raw.known_roughness_length) = optional_array(Some(values));
        }
        None => {}
    }
    raw.shape = options.shape.map_or(ffi::DEFAULT, |choice| choice as i32);
    raw.alternative = options.alternative.map_or(ffi::DEFAULT, |choice| choice as i32);
    raw.dist = options.dist.map_or(ffi::DEFAULT, |choice| choice as i32);
    raw.method = options.method.map_or(ffi::DEFAULT, |choice| choice as i32);
    raw.fragments = options.fragments.map_or(ffi::DEFAULT, |choice| choice as i32);
    raw.min_count = count(options.min_count, "min_count")?;
    raw.n_resamples = count(options.n_resamples, "n_resamples")?;
    raw.seed = options.rng.unwrap_or_default();
    raw.skew = switch(options.skew, ffi::SKEW_BEND, ffi::SKEW_IGNORE);
    raw.tight = switch(options.tight, ffi::TIGHT_ON, ffi::TIGHT_OFF);
    raw.workers = count(options.workers, "workers")?;
    if let Some(progress) = &options.progress {
        (raw.progress, raw.context) = progress.raw();
    }
    Ok(raw)
}

fn switch(option: Option<bool>, on: i32, off: i32) -> i32 {
    match option {
        Some(true) => on,
        Some(false) => off,
        None => ffi::DEFAULT,
    }
}
