//! Errors, and the one place where a status of the C library becomes one.
use std::fmt;

use crate::ffi;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A matrix's shape or strides do not fit its slice.
    InvalidLayout,
    /// An option is out of its range, or a name holds a NUL.
    InvalidOption,
    /// The grid is not finite and increasing.
    InvalidGrid,
    /// The data hold a value that no band can be made from.
    InvalidData,
    /// Two arguments disagree about a length.
    ShapeMismatch,
    /// Too few curves or resamples, or no usable point.
    TooLittleData,
    /// The design cannot estimate what is asked.
    NotEstimable,
    /// The method, the design or the library's release cannot honour the request.
    Unsupported,
    /// No finite critical value of the asked shape exists.
    NoSolution,
    /// A quadrature or an iteration missed its tolerance.
    NoConvergence,
    /// The C library ran out of memory.
    OutOfMemory,
    /// The result has no such field, item, effect or level.
    UnknownName,
    /// The field is of another type.
    WrongType,
    /// The progress function asked to stop.
    Interrupted,
    /// A fault in the library, or a status of a later release.
    Other,
}

impl ErrorKind {
    fn of_status(status: i32) -> Self {
        match status {
            ffi::INVALID_LAYOUT => Self::InvalidLayout,
            ffi::INVALID_OPTION => Self::InvalidOption,
            ffi::INVALID_GRID => Self::InvalidGrid,
            ffi::INVALID_DATA => Self::InvalidData,
            ffi::SHAPE_MISMATCH => Self::ShapeMismatch,
            ffi::TOO_LITTLE_DATA => Self::TooLittleData,
            ffi::NOT_ESTIMABLE => Self::NotEstimable,
            ffi::UNSUPPORTED => Self::Unsupported,
            ffi::NO_SOLUTION => Self::NoSolution,
            ffi::NO_CONVERGENCE => Self::NoConvergence,
            ffi::OUT_OF_MEMORY => Self::OutOfMemory,
            ffi::UNKNOWN_NAME => Self::UnknownName,
            ffi::WRONG_TYPE => Self::WrongType,
            ffi::INTERRUPTED => Self::Interrupted,
            _ => Self::Other,
        }
    }
}

/// A failure. It displays as the argument, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// Programs may rely on the kind. The wording of the message may change between releases.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Makes a call that returns a status, unless the loaded library would misread its arguments.
pub(crate) fn checked(call: impl FnOnce(&mut ffi::fairband_error) -> i32) -> Result<()> {
    check_abi_version()?;
    let mut error = ffi::fairband_error { message: [0; 512] };
    let status = call(&mut error);
    if status == ffi::OK {
        return Ok(());
    }
    let bytes = error.message.map(|letter| letter.to_ne_bytes()[0]);
    let message = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    Err(Error::new(ErrorKind::of_status(status), String::from_utf8_lossy(message).into()))
}

fn check_abi_version() -> Result<()> {
    // SAFETY: the function has no preconditions, and is the same in every version.
    let (loaded, needed) = (unsafe { ffi::fairband_abi_version() }, ffi::ABI_VERSION);
    if loaded == needed {
        return Ok(());
    }
    let message = format!(
        "the C library has ABI version {loaded}, but this crate needs {needed}; \
         install both from one release"
    );
    Err(Error::new(ErrorKind::Unsupported, message))
}
