//! Strings, counts and optional arrays on their way to and from C.
use std::ffi::{c_char, CStr, CString};
use std::ptr;

use crate::{ffi, Error, ErrorKind, Result};

pub fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| {
        Error::new(ErrorKind::InvalidOption, format!("the name {text:?} must not hold a NUL"))
    })
}

/// # Safety
/// `text` points to a string that ends in a NUL.
pub unsafe fn copied_text(text: *const c_char) -> String {
    // SAFETY: the caller vouches for the string.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

/// Owns the strings of one call. The pointers that it hands out last until it is dropped: they
/// lead to the heap, so they stay put while it grows.
#[derive(Default)]
pub struct Strings {
    texts: Vec<Vec<u8>>,
    lists: Vec<Vec<*const c_char>>,
}

impl Strings {
    pub fn one(&mut self, text: &str) -> Result<*const c_char> {
        let bytes = c_string(text)?.into_bytes_with_nul();
        let pointer = bytes.as_ptr().cast();
        self.texts.push(bytes);
        Ok(pointer)
    }

    pub fn optional(&mut self, text: Option<&str>) -> Result<*const c_char> {
        text.map_or(Ok(ptr::null()), |text| self.one(text))
    }

    pub fn list(&mut self, texts: &[impl AsRef<str>]) -> Result<*const *const c_char> {
        let list = texts.iter().map(|text| self.one(text.as_ref())).collect::<Result<Vec<_>>>()?;
        let pointer = list.as_ptr();
        self.lists.push(list);
        Ok(pointer)
    }

    pub fn levels(
        &mut self,
        factor: &str,
        names: &[impl AsRef<str>],
    ) -> Result<ffi::fairband_levels> {
        Ok(ffi::fairband_levels {
            factor: self.one(factor)?,
            names: self.list(names)?,
            length: names.len(),
        })
    }

    /// The labels point into `levels` too.
    pub fn labels(
        &mut self,
        levels: &[ffi::fairband_levels],
        components: &[&str],
    ) -> Result<ffi::fairband_labels> {
        Ok(ffi::fairband_labels {
            size: size_of::<ffi::fairband_labels>(),
            levels: levels.as_ptr(),
            levels_length: levels.len(),
            components: self.list(components)?,
            components_length: components.len(),
        })
    }
}

/// The pointer and the length, which are NULL and 0 for an array that is left out.
pub fn optional_array<T>(values: Option<&[T]>) -> (*const T, usize) {
    values.map_or((ptr::null(), 0), |values| (values.as_ptr(), values.len()))
}

pub fn optional_pointer<T>(value: Option<&T>) -> *const T {
    value.map_or(ptr::null(), ptr::from_ref)
}

/// C reads a count of 0 as the default, so a 0 from the user must not get there.
pub fn count<T: TryFrom<usize> + Default>(given: Option<usize>, name: &str) -> Result<T> {
    let Some(count) = given else {
        return Ok(T::default());
    };
    let complaint = match T::try_from(count) {
        Ok(converted) if count > 0 => return Ok(converted),
        Ok(_) => "must be at least 1",
        Err(_) => "is too large",
    };
    Err(Error::new(ErrorKind::InvalidOption, format!("{name} {complaint}, got {count}")))
}

/// The same for a positive number. The library refuses any other that is out of range.
pub fn positive(given: Option<f64>, name: &str) -> Result<f64> {
    if given == Some(0.0) {
        return Err(Error::new(
            ErrorKind::InvalidOption,
            format!("{name} must be positive, got 0"),
        ));
    }
    Ok(given.unwrap_or(0.0))
}

pub fn check_same_length(names: &str, lengths: &[usize]) -> Result<()> {
    if lengths.windows(2).all(|pair| pair[0] == pair[1]) {
        return Ok(());
    }
    let message = format!("{names} must have the same length, but have {lengths:?}");
    Err(Error::new(ErrorKind::ShapeMismatch, message))
}

pub fn assumptions(equal_var: bool, sphericity: bool, adjust_sphericity: bool) -> i32 {
    i32::from(equal_var) * ffi::ASSUME_EQUAL_VARIANCES
        + i32::from(sphericity) * ffi::ASSUME_SPHERICITY
        + i32::from(adjust_sphericity) * ffi::ASSUME_ADJUSTED_SPHERICITY
}
