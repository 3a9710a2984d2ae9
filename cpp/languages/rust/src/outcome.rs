//! The C library's owned result, and the words that it has for any analysis.
use std::{fmt, ptr, slice};

use crate::arguments::{copied_text, Strings};
use crate::error::checked;
use crate::progress::resume_any_panic;
use crate::{ffi, Result};

/// What all results have: warnings, words, and fields by name. Each dereferences to this, and
/// displays as its summary. It borrows neither the data nor the plan.
///
/// ```
/// # use fairband::{mean_band, Matrix, Naming, Options, Plan};
/// # let values: Vec<f64> = (0..120).map(|i| f64::from(i * i).sin()).collect();
/// # let plan = Plan::even(10, &Options::default())?;
/// # let band = mean_band(Matrix::row_major(&values, 12, 10)?, &plan)?;
/// let naming = Naming { subject: Some("the mean knee angle"), ..Naming::default() };
/// assert!(band.describe(&naming)?.contains("the mean knee angle"));
/// assert_eq!(band.text("alternative")?, "two-sided");
/// assert_eq!(band.test(0.0)?.number("intervals[3].stop")?, 1.0);
/// # Ok::<(), fairband::Error>(())
/// ```
#[derive(Debug)]
pub struct Outcome {
    /// Live until the outcome is dropped, and never filled again.
    pub(crate) handle: *mut ffi::fairband_result,
}

// SAFETY: a handle is tied to no thread.
unsafe impl Send for Outcome {}
// SAFETY: once it is filled, every call but that of `drop` takes the handle as const, which many
// threads may do.
unsafe impl Sync for Outcome {}

/// A warning or a remark. It displays as its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Such as "skewed". Programs may rely on it.
    pub code: String,
    /// The cause and the remedy. The wording may change between releases.
    pub text: String,
}

/// What your user calls things, for a summary or a paragraph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Naming<'a> {
    /// The grid's unit, such as "percent of the cycle".
    pub grid: Option<&'a str>,
    /// What a band is for, such as "the mean knee angle".
    pub subject: Option<&'a str>,
    /// The groups of a difference, which is the first minus the second.
    pub groups: Option<[&'a str; 2]>,
}

impl Naming<'_> {
    fn raw(&self, strings: &mut Strings) -> Result<ffi::fairband_naming> {
        Ok(ffi::fairband_naming {
            size: size_of::<ffi::fairband_naming>(),
            grid: strings.optional(self.grid)?,
            subject: strings.optional(self.subject)?,
            first_group: strings.optional(self.groups.map(|[first, _]| first))?,
            second_group: strings.optional(self.groups.map(|[_, second]| second))?,
        })
    }
}

type NoteReader = unsafe extern "C" fn(
    *const ffi::fairband_result,
    *mut *const ffi::fairband_note,
    *mut usize,
    *mut ffi::fairband_error,
) -> i32;

impl Outcome {
    /// `fill` passes a new result, which nothing else holds, to a `fairband_make_` function.
    pub(crate) fn make(
        fill: impl FnOnce(*mut ffi::fairband_result, &mut ffi::fairband_error) -> i32,
    ) -> Result<Self> {
        let mut handle = ptr::null_mut();
        // SAFETY: both pointers come from references.
        checked(|error| unsafe { ffi::fairband_result_create(&mut handle, error) })?;
        let outcome = Self { handle };
        let filled = checked(|error| fill(outcome.handle, error));
        resume_any_panic();
        filled.map(|()| outcome)
    }

    /// What was left out, and why the result may miss its level. Show these to your user. A test
    /// or an effect does not repeat the warnings of its band or study, but a test says if it
    /// has no power.
    pub fn warnings(&self) -> Result<Vec<Note>> {
        self.notes(ffi::fairband_result_warnings)
    }

    /// Why a band is as wide as it is, and which option would narrow it. Other results have none.
    pub fn remarks(&self) -> Result<Vec<Note>> {
        self.notes(ffi::fairband_result_remarks)
    }

    /// The text that `Display` writes, in your user's names.
    pub fn summary(&self, naming: &Naming) -> Result<String> {
        self.summary_as(ffi::FORMAT_TEXT, naming)
    }

    /// The summary as HTML.
    pub fn html(&self, naming: &Naming) -> Result<String> {
        self.summary_as(ffi::FORMAT_HTML, naming)
    }

    /// The method and the findings, as a paragraph for a paper.
    pub fn describe(&self, naming: &Naming) -> Result<String> {
        let mut strings = Strings::default();
        let naming = naming.raw(&mut strings)?;
        let mut text = ptr::null();
        // SAFETY: the handle is live, and `strings` holds the names.
        checked(|error| unsafe {
            ffi::fairband_result_paragraph(self.handle, &naming, &mut text, error)
        })?;
        // SAFETY: the call succeeded, and its text lasts as long as the result.
        Ok(unsafe { copied_text(text) })
    }

    fn summary_as(&self, format: i32, naming: &Naming) -> Result<String> {
        let mut strings = Strings::default();
        let naming = naming.raw(&mut strings)?;
        let mut text = ptr::null();
        // SAFETY: the handle is live, and `strings` holds the names.
        checked(|error| unsafe {
            ffi::fairband_result_summary(self.handle, &naming, format, &mut text, error)
        })?;
        // SAFETY: the call succeeded, and its text lasts as long as the result.
        Ok(unsafe { copied_text(text) })
    }

    fn notes(&self, read: NoteReader) -> Result<Vec<Note>> {
        let (mut notes, mut count) = (ptr::null(), 0);
        // SAFETY: the handle is live, and the other pointers come from references.
        checked(|error| unsafe { read(self.handle, &mut notes, &mut count, error) })?;
        if count == 0 {
            return Ok(Vec::new()); // The pointer may be NULL, which no slice may have.
        }
        // SAFETY: the call gave `count` notes, which last as long as the result, as do their texts.
        unsafe {
            let notes = slice::from_raw_parts(notes, count).iter();
            Ok(notes
                .map(|it| Note { code: copied_text(it.code), text: copied_text(it.text) })
                .collect())
        }
    }
}

impl Drop for Outcome {
    fn drop(&mut self) {
        // SAFETY: the handle came from fairband_result_create, and is destroyed only here.
        unsafe { ffi::fairband_result_destroy(self.handle) }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.summary(&Naming::default()) {
            Ok(summary) => formatter.write_str(&summary),
            // A fmt::Error would make `println!` and `to_string` panic.
            Err(error) => write!(formatter, "no summary: {error}"),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Gives structs with a field `outcome` its methods and its summary.
macro_rules! extends_outcome {
    ($($kind:ty),+) => {$(
        impl std::ops::Deref for $kind {
            type Target = $crate::Outcome;

            fn deref(&self) -> &Self::Target {
                &self.outcome
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.outcome, formatter)
            }
        }
    )+};
}
pub(crate) use extends_outcome;
