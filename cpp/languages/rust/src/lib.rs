//! A safe wrapper over fairband's C interface, for bands of a mean.
mod ffi;

use std::{fmt, mem, ptr};

/// A status of fairband.h, with the cause and the remedy.
#[derive(Debug)]
pub struct Error {
    pub status: i32,
    pub message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

fn checked(call: impl FnOnce(&mut ffi::Error) -> i32) -> Result<(), Error> {
    let mut error = ffi::Error { message: [0; 512] };
    let status = call(&mut error);
    if status == 0 {
        return Ok(());
    }
    let length = error.message.iter().take_while(|&&byte| byte != 0).count();
    let message = String::from_utf8_lossy(&error.message[..length]).into_owned();
    Err(Error { status, message })
}

/// `None` stands for the library's default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub confidence_level: Option<f64>,
    pub intervals: Option<u32>,
}

/// A band. It borrows the workspace, which holds what a test of it needs.
pub struct Band<'a> {
    pub estimate: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    workspace: &'a Workspace,
}

impl Band<'_> {
    /// The adjusted p-value at each grid point.
    pub fn pvalues(&self, null: &[f64]) -> Result<Vec<f64>, Error> {
        let mut pvalues = vec![0.0; self.workspace.points];
        // SAFETY: the handle is live, and each pointer comes with its own length.
        checked(|error| unsafe {
            ffi::fairband_pvalues(
                self.workspace.handle,
                null.as_ptr(),
                null.len(),
                pvalues.as_mut_ptr(),
                pvalues.len(),
                ptr::null_mut(),
                error,
            )
        })?;
        Ok(pvalues)
    }
}

/// A grid and options, checked once, with buffers to reuse.
pub struct Workspace {
    handle: *mut ffi::Workspace,
    points: usize,
}

// SAFETY: a handle is tied to no thread, and only `&mut self` methods change what is behind it.
unsafe impl Send for Workspace {}
unsafe impl Sync for Workspace {}

impl Workspace {
    pub fn new(grid: &[f64], options: Options) -> Result<Self, Error> {
        // SAFETY: the function has no preconditions.
        if unsafe { ffi::fairband_abi_version() } != ffi::ABI_VERSION {
            return Err(Error {
                status: ffi::UNSUPPORTED,
                message: "the C library has another ABI version than this wrapper".into(),
            });
        }
        // SAFETY: zero is valid for every field, and the size is that of the struct.
        let mut raw: ffi::Options = unsafe { mem::zeroed() };
        unsafe { ffi::fairband_options_init(&mut raw, mem::size_of::<ffi::Options>()) };
        raw.confidence_level = options.confidence_level.unwrap_or(raw.confidence_level);
        raw.intervals = options.intervals.map_or(raw.intervals, i64::from);

        let (mut handle, points) = (ptr::null_mut(), grid.len());
        // SAFETY: the grid comes with its own length, and the library copies it.
        checked(|error| unsafe {
            ffi::fairband_workspace_create(grid.as_ptr(), points, &raw, &mut handle, error)
        })?;
        Ok(Self { handle, points })
    }

    /// `values` holds curve after curve, with NaN for a missing value.
    pub fn mean_band(&mut self, values: &[f64]) -> Result<Band<'_>, Error> {
        let (length, points) = (values.len(), self.points);
        let rows = length / points;
        if rows * points != length {
            return Err(Error {
                status: ffi::INVALID_LAYOUT,
                message: format!("{length} values are not whole curves of {points} points"),
            });
        }
        let x = ffi::Matrix {
            data: values.as_ptr().cast(),
            length,
            rows,
            columns: points,
            row_stride: points as isize,
            column_stride: 1,
            kind: ffi::FLOAT64,
        };
        let [mut estimate, mut lower, mut upper] = [(); 3].map(|()| vec![0.0; points]);
        let mut band = ffi::Band {
            size: mem::size_of::<ffi::Band>(),
            length: points,
            estimate: estimate.as_mut_ptr(),
            lower: lower.as_mut_ptr(),
            upper: upper.as_mut_ptr(),
            // SAFETY: zero is valid for every field, and leaves the other arrays out.
            ..unsafe { mem::zeroed() }
        };
        // SAFETY: the handle is live and not shared, and the arrays have the stated lengths.
        checked(|error| unsafe { ffi::fairband_mean_band(self.handle, &x, &mut band, error) })?;
        Ok(Band {
            estimate,
            lower,
            upper,
            workspace: self,
        })
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // SAFETY: the handle came from fairband_workspace_create, and is destroyed only here.
        unsafe { ffi::fairband_workspace_destroy(self.handle) }
    }
}
