//! A view of the user's curves, which the library reads in place.
use std::marker::PhantomData;

use crate::{ffi, Error, ErrorKind, Result};

mod sealed {
    pub trait Sealed {
        const TYPE: i32;
    }
}

impl sealed::Sealed for f64 {
    const TYPE: i32 = ffi::FLOAT64;
}

impl sealed::Sealed for f32 {
    const TYPE: i32 = ffi::FLOAT32;
}

/// What a [`Matrix`] can hold: `f64` or `f32`. Results are `f64` for both.
pub trait Float: sealed::Sealed {}
impl Float for f64 {}
impl Float for f32 {}

/// A borrowed matrix. A row is a curve, and NaN marks a missing value.
///
/// ```
/// use fairband::Matrix;
///
/// let values: [f32; 6] = [1.0, 2.0, 3.0, 4.0, f32::NAN, 6.0];
/// assert_eq!(Matrix::row_major(&values, 2, 3)?.columns(), 3);
/// assert!(Matrix::row_major(&values, 2, 4).is_err());
/// # Ok::<(), fairband::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[repr(transparent)] // So a slice of these is an array of fairband_matrix.
pub struct Matrix<'a> {
    /// Its `data`, `length` and `type` are always those of the borrowed slice. The library checks
    /// the shape and the strides against them before it reads.
    pub(crate) raw: ffi::fairband_matrix,
    values: PhantomData<&'a [u8]>,
}

// SAFETY: a matrix is a shared slice of floats, and is only read.
unsafe impl Send for Matrix<'_> {}
// SAFETY: as for Send.
unsafe impl Sync for Matrix<'_> {}

impl<'a> Matrix<'a> {
    /// Values stored curve after curve, as in C and by default in ndarray.
    pub fn row_major<T: Float>(values: &'a [T], rows: usize, columns: usize) -> Result<Self> {
        check_shape(values.len(), rows, columns)?;
        Ok(Self::strided(values, [rows, columns], [columns as isize, 1]))
    }

    /// Values stored point after point, as in Fortran and nalgebra.
    pub fn column_major<T: Float>(values: &'a [T], rows: usize, columns: usize) -> Result<Self> {
        check_shape(values.len(), rows, columns)?;
        Ok(Self::strided(values, [rows, columns], [1, rows as isize]))
    }

    /// Any layout. `shape` and `strides` are for the rows and then the columns, and strides count
    /// elements. A negative one walks its axis from the far end. A view that reaches past `values`
    /// gets an error from the function that it is passed to.
    pub fn strided<T: Float>(values: &'a [T], shape: [usize; 2], strides: [isize; 2]) -> Self {
        let raw = ffi::fairband_matrix {
            data: values.as_ptr().cast(),
            length: values.len(),
            rows: shape[0],
            columns: shape[1],
            row_stride: strides[0],
            column_stride: strides[1],
            r#type: T::TYPE,
        };
        Self { raw, values: PhantomData }
    }

    /// The number of curves.
    pub fn rows(&self) -> usize {
        self.raw.rows
    }

    /// The number of points.
    pub fn columns(&self) -> usize {
        self.raw.columns
    }

    pub(crate) fn array(matrices: &[Self]) -> *const ffi::fairband_matrix {
        matrices.as_ptr().cast()
    }
}

fn check_shape(length: usize, rows: usize, columns: usize) -> Result<()> {
    if rows.checked_mul(columns) == Some(length) {
        return Ok(());
    }
    let message = format!("{length} values do not make a matrix of {rows} by {columns}");
    Err(Error::new(ErrorKind::InvalidLayout, message))
}
