//! The part of fairband.h that the crate uses. The header documents it.
//!
//! `tests/native/languages/test_rust.py` holds every declaration here against the header's.
#![allow(non_camel_case_types)]

use std::ffi::{c_char, c_void};

pub const ABI_VERSION: i32 = 1;

pub const OK: i32 = 0;
pub const INVALID_LAYOUT: i32 = 2;
pub const INVALID_OPTION: i32 = 3;
pub const INVALID_GRID: i32 = 4;
pub const INVALID_DATA: i32 = 5;
pub const SHAPE_MISMATCH: i32 = 6;
pub const TOO_LITTLE_DATA: i32 = 7;
pub const NOT_ESTIMABLE: i32 = 8;
pub const UNSUPPORTED: i32 = 9;
pub const NO_SOLUTION: i32 = 10;
pub const NO_CONVERGENCE: i32 = 11;
pub const OUT_OF_MEMORY: i32 = 13;
pub const UNKNOWN_NAME: i32 = 15;
pub const WRONG_TYPE: i32 = 16;
pub const INTERRUPTED: i32 = 17;

pub const FLOAT64: i32 = 0;
pub const FLOAT32: i32 = 1;

pub const DEFAULT: i32 = 0;
pub const SHAPE_LINEAR: i32 = 1;
pub const SHAPE_STEP: i32 = 2;
pub const TWO_SIDED: i32 = 1;
pub const GREATER: i32 = 2;
pub const LESS: i32 = 3;
pub const DIST_STUDENT: i32 = 1;
pub const DIST_ELLIPTICAL_T: i32 = 2;
pub const DIST_NORMAL: i32 = 3;
pub const ROUGHNESS_CENTRAL: i32 = 1;
pub const ROUGHNESS_ADJACENT: i32 = 2;
pub const FRAGMENTS_LOCAL: i32 = 1;
pub const FRAGMENTS_PAPER: i32 = 2;
pub const METHOD_FAIR: i32 = 1;
pub const METHOD_NARROWEST: i32 = 2;
pub const METHOD_MULTIPLIER: i32 = 3;
pub const METHOD_PARAMETRIC: i32 = 4;
pub const METHOD_ELLIPSOID: i32 = 5;
pub const METHOD_GKF: i32 = 6;
pub const METHOD_POINTWISE: i32 = 7;
pub const METHOD_BONFERRONI: i32 = 8;
pub const METHOD_CONFORMAL: i32 = 9;
pub const METHOD_PERMUTATION: i32 = 10;
pub const SKEW_BEND: i32 = 1;
pub const SKEW_IGNORE: i32 = 2;
pub const TIGHT_ON: i32 = 1;
pub const TIGHT_OFF: i32 = 2;

pub const VARIANCES_WELCH: i32 = 1;
pub const VARIANCES_POOLED: i32 = 2;
pub const CENTER_OVERALL: i32 = 1;
pub const CENTER_SUBJECT: i32 = 2;
pub const SLOPES_COMMON: i32 = 1;
pub const SLOPES_SEPARATE: i32 = 2;
pub const ASSUME_EQUAL_VARIANCES: i32 = 1;
pub const ASSUME_SPHERICITY: i32 = 2;
pub const ASSUME_ADJUSTED_SPHERICITY: i32 = 4;

pub const TYPE_NONE: i32 = 0;
pub const TYPE_NUMBER: i32 = 1;
pub const TYPE_INTEGER: i32 = 2;
pub const TYPE_FLAG: i32 = 3;
pub const TYPE_TEXT: i32 = 4;
pub const TYPE_NUMBERS: i32 = 5;
pub const TYPE_INTEGERS: i32 = 6;
pub const TYPE_MATRIX: i32 = 7;
pub const TYPE_LIST: i32 = 8;
pub const TYPE_RECORD: i32 = 9;

pub const FORMAT_TEXT: i32 = 1;
pub const FORMAT_HTML: i32 = 2;

pub const DESIGN_MEAN: i32 = 1;
pub const DESIGN_PAIRED: i32 = 2;
pub const DESIGN_DIFFERENCE: i32 = 3;
pub const DESIGN_ANOVA: i32 = 4;
pub const RESIDUALS_GAUSSIAN: i32 = 1;
pub const RESIDUALS_RESAMPLED: i32 = 2;

#[repr(C)]
pub struct fairband_workspace {
    _opaque: [u8; 0],
}

#[repr(C)]
pub struct fairband_result {
    _opaque: [u8; 0],
}

#[repr(C)]
pub struct fairband_error {
    pub message: [c_char; 512],
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct fairband_matrix {
    pub data: *const c_void,
    pub length: usize,
    pub rows: usize,
    pub columns: usize,
    pub row_stride: isize,
    pub column_stride: isize,
    pub r#type: i32,
}

pub type fairband_draw_progress =
    Option<unsafe extern "C" fn(context: *mut c_void, done: f64) -> i32>;

#[repr(C)]
pub struct fairband_options {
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
    pub skew: i32,
    pub reserved: i32,
    pub tight: i32,
    pub workers: i32,
    pub progress: fairband_draw_progress,
    pub context: *mut c_void,
}

#[repr(C)]
pub struct fairband_factor {
    pub name: *const c_char,
    pub codes: *const i64,
    pub length: usize,
}

#[repr(C)]
pub struct fairband_covariate {
    pub name: *const c_char,
    pub values: *const f64,
    pub length: usize,
}

#[repr(C)]
pub struct fairband_variables {
    pub size: usize,
    pub between: *const fairband_factor,
    pub between_length: usize,
    pub within: *const fairband_factor,
    pub within_length: usize,
    pub covariates: *const fairband_covariate,
    pub covariates_length: usize,
    pub subject: *const fairband_factor,
    pub center: i32,
    pub slopes: i32,
}

#[repr(C)]
pub struct fairband_field {
    pub length: usize,
    pub rows: usize,
    pub columns: usize,
    pub r#type: i32,
    pub is_internal: i32,
}

#[repr(C)]
pub struct fairband_note {
    pub code: *const c_char,
    pub text: *const c_char,
}

#[repr(C)]
pub struct fairband_naming {
    pub size: usize,
    pub grid: *const c_char,
    pub subject: *const c_char,
    pub first_group: *const c_char,
    pub second_group: *const c_char,
}

#[repr(C)]
pub struct fairband_visits {
    pub subjects: *const i64,
    pub times: *const f64,
    pub values: *const f64,
    pub length: usize,
}

#[repr(C)]
pub struct fairband_levels {
    pub factor: *const c_char,
    pub names: *const *const c_char,
    pub length: usize,
}

#[repr(C)]
pub struct fairband_labels {
    pub size: usize,
    pub levels: *const fairband_levels,
    pub levels_length: usize,
    pub components: *const *const c_char,
    pub components_length: usize,
}

#[repr(C)]
pub struct fairband_pair {
    pub first: i64,
    pub second: i64,
}

#[repr(C)]
pub struct fairband_comparisons {
    pub size: usize,
    pub effect: *const c_char,
    pub by: *const c_char,
    pub against: *const i64,
    pub pairs: *const fairband_pair,
    pub pairs_length: usize,
    pub consecutive: i64,
}

pub type fairband_progress =
    Option<unsafe extern "C" fn(context: *mut c_void, n: i64, done: f64) -> i32>;

#[repr(C)]
pub struct fairband_scenario {
    pub size: usize,
    pub effect: *const fairband_matrix,
    pub pilots: *const fairband_matrix,
    pub pilots_length: usize,
    pub covariances: *const fairband_matrix,
    pub covariances_length: usize,
    pub stretch: *const f64,
    pub detect_in: *const f64,
    pub between: *const fairband_levels,
    pub between_length: usize,
    pub within: *const fairband_levels,
    pub within_length: usize,
    pub term: *const c_char,
    pub correlation: *const f64,
    pub settings: *const c_char,
    pub progress: fairband_progress,
    pub context: *mut c_void,
    pub n_samples: i64,
    pub seed: u64,
    pub workers: i32,
    pub design: i32,
    pub residuals: i32,
    pub assumptions: i32,
    pub fwhm: f64,
}

extern "C" {
    pub fn fairband_abi_version() -> i32;
    pub fn fairband_version() -> *const c_char;
    pub fn fairband_cpu_path() -> *const c_char;
    pub fn fairband_options_init(options: *mut fairband_options, size: usize) -> i32;
    pub fn fairband_workspace_create(
        grid: *const f64,
        points: usize,
        options: *const fairband_options,
        workspace: *mut *mut fairband_workspace,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_workspace_destroy(workspace: *mut fairband_workspace);
    pub fn fairband_result_create(
        result: *mut *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_destroy(result: *mut fairband_result);
    pub fn fairband_result_field(
        result: *const fairband_result,
        name: *const c_char,
        field: *mut fairband_field,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_field_name(
        result: *const fairband_result,
        record: *const c_char,
        position: usize,
        name: *mut *const c_char,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_number(
        result: *const fairband_result,
        name: *const c_char,
        number: *mut f64,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_integer(
        result: *const fairband_result,
        name: *const c_char,
        integer: *mut i64,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_text(
        result: *const fairband_result,
        name: *const c_char,
        text: *mut *const c_char,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_numbers(
        result: *const fairband_result,
        name: *const c_char,
        numbers: *mut f64,
        length: usize,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_integers(
        result: *const fairband_result,
        name: *const c_char,
        integers: *mut i64,
        length: usize,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_warnings(
        result: *const fairband_result,
        notes: *mut *const fairband_note,
        count: *mut usize,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_remarks(
        result: *const fairband_result,
        notes: *mut *const fairband_note,
        count: *mut usize,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_summary(
        result: *const fairband_result,
        naming: *const fairband_naming,
        format: i32,
        text: *mut *const c_char,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_result_paragraph(
        result: *const fairband_result,
        naming: *const fairband_naming,
        text: *mut *const c_char,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_mean_band(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_paired_band(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        y: *const fairband_matrix,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_difference_band(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        y: *const fairband_matrix,
        variances: i32,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_regression_band(
        workspace: *const fairband_workspace,
        y: *const fairband_matrix,
        design: *const fairband_matrix,
        contrast: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_prediction_band(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        design: *const fairband_matrix,
        at: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_band_from_covariance(
        workspace: *const fairband_workspace,
        estimate: *const f64,
        length: usize,
        covariance: *const fairband_matrix,
        df: f64,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_band_from_standard_error(
        workspace: *const fairband_workspace,
        estimate: *const f64,
        standard_error: *const f64,
        length: usize,
        df: f64,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_band_from_replicates(
        workspace: *const fairband_workspace,
        estimate: *const f64,
        length: usize,
        replicates: *const fairband_matrix,
        df: f64,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_effect_size_band(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        y: *const fairband_matrix,
        paired: i32,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_slope_band(
        workspace: *const fairband_workspace,
        y: *const fairband_matrix,
        x: *const fairband_matrix,
        covariates: *const fairband_matrix,
        count: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_correlation_band(
        workspace: *const fairband_workspace,
        y: *const fairband_matrix,
        x: *const fairband_matrix,
        covariates: *const fairband_matrix,
        count: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_visits_grid(
        groups: *const fairband_visits,
        count: usize,
        grid: *mut f64,
        capacity: usize,
        points: *mut usize,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_visits_band(
        workspace: *const fairband_workspace,
        groups: *const fairband_visits,
        count: usize,
        bandwidth: f64,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_unwrapped(
        x: *const fairband_matrix,
        period: f64,
        near_curves: *const fairband_matrix,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_curves_of_visits(
        visits: *const fairband_visits,
        grid: *const f64,
        points: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_test(
        band: *const fairband_result,
        null_curve: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_equivalence(
        band: *const fairband_result,
        margin: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_study(
        workspace: *const fairband_workspace,
        components: *const fairband_matrix,
        count: usize,
        variables: *const fairband_variables,
        labels: *const fairband_labels,
        assumptions: i32,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_effect(
        study: *const fairband_result,
        name: *const c_char,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_comparisons(
        study: *const fairband_result,
        comparisons: *const fairband_comparisons,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_means(
        study: *const fairband_result,
        factors: *const *const c_char,
        count: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_slopes_by(
        study: *const fairband_result,
        factors: *const *const c_char,
        count: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_family_band(
        family: *const fairband_result,
        position: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_family_test(
        family: *const fairband_result,
        position: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_permutation_test_of_sample(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        null_curve: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_permutation_test_of_pairs(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        y: *const fairband_matrix,
        null_curve: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_permutation_test_of_groups(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        y: *const fairband_matrix,
        variances: i32,
        null_curve: *const f64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_normality_test_of_sample(
        workspace: *const fairband_workspace,
        x: *const fairband_matrix,
        groups: *const fairband_factor,
        labels: *const fairband_labels,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_normality_test_of_study(
        study: *const fairband_result,
        options: *const fairband_options,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_power(
        workspace: *const fairband_workspace,
        scenario: *const fairband_scenario,
        n: *const i64,
        length: usize,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
    pub fn fairband_make_sample_size(
        workspace: *const fairband_workspace,
        scenario: *const fairband_scenario,
        power: f64,
        ratio: f64,
        result: *mut fairband_result,
        error: *mut fairband_error,
    ) -> i32;
}
