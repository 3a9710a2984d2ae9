//! The part of fairband.h that the wrapper uses.
use std::os::raw::c_void;

pub const ABI_VERSION: i32 = 1;
pub const INVALID_LAYOUT: i32 = 2;
pub const UNSUPPORTED: i32 = 9;
pub const FLOAT64: i32 = 0;

#[repr(C)]
pub struct Workspace {
    _opaque: [u8; 0],
}

#[repr(C)]
pub struct Error {
    pub message: [u8; 512],
}

#[repr(C)]
pub struct Matrix {
    pub data: *const c_void,
    pub length: usize,
    pub rows: usize,
    pub columns: usize,
    pub row_stride: isize,
    pub column_stride: isize,
    pub kind: i32,
}

#[repr(C)]
pub struct Options {
    pub size: usize,
    pub confidence_level: f64,
    pub intervals: i64,
    pub min_count: i64,
    pub n_resamples: i64,
    pub seed: u64,
    pub knots: *const f64,
    pub knots_length: usize,
    pub shares: *const f64,
    pub shares_length: usize,
    pub known_roughness: *const f64,
    pub known_roughness_length: usize,
    pub shape: i32,
    pub alternative: i32,
    pub dist: i32,
    pub roughness: i32,
    pub fragments: i32,
    pub method: i32,
}

#[repr(C)]
pub struct Band {
    pub size: usize,
    pub length: usize,
    pub estimate: *mut f64,
    pub standard_error: *mut f64,
    pub lower: *mut f64,
    pub upper: *mut f64,
    pub critical: *mut f64,
    pub roughness: *mut f64,
    pub local_df: *mut f64,
    pub point_status: *mut u8,
    pub df: f64,
    pub price_of_fairness: f64,
    pub curves: i64,
    pub dropped: i64,
}

extern "C" {
    pub fn fairband_abi_version() -> i32;
    pub fn fairband_options_init(options: *mut Options, size: usize) -> i32;
    pub fn fairband_workspace_create(
        grid: *const f64,
        points: usize,
        options: *const Options,
        workspace: *mut *mut Workspace,
        error: *mut Error,
    ) -> i32;
    pub fn fairband_workspace_destroy(workspace: *mut Workspace);
    pub fn fairband_mean_band(
        workspace: *mut Workspace,
        x: *const Matrix,
        band: *mut Band,
        error: *mut Error,
    ) -> i32;
    pub fn fairband_pvalues(
        workspace: *const Workspace,
        null_curve: *const f64,
        null_length: usize,
        pvalues: *mut f64,
        length: usize,
        global_pvalue: *mut f64,
        error: *mut Error,
    ) -> i32;
}
