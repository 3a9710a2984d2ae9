//! The fields of any result, by their names in Python.
use std::collections::BTreeMap;
use std::ffi::c_char;
use std::ptr;

use crate::arguments::{c_string, copied_text};
use crate::error::checked;
use crate::{ffi, Error, ErrorKind, Outcome, Result};

/// A copy of a field, whatever its type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The field has no value in this result.
    None,
    /// Such as "pvalue".
    Number(f64),
    /// Such as "n_curves".
    Integer(i64),
    /// Such as "reject".
    Flag(bool),
    /// A name, or a choice such as "two-sided".
    Text(String),
    /// Such as "lower".
    Numbers(Vec<f64>),
    /// Such as "status".
    Integers(Vec<i64>),
    /// The rows of a matrix.
    Matrix(Vec<Vec<f64>>),
    /// Such as "regions".
    List(Vec<Value>),
    /// Such as "regions\[0\]".
    Record(BTreeMap<String, Value>),
}

/// A function of the C library that writes one `T` about a field.
type Reader<T> = unsafe extern "C" fn(
    *const ffi::fairband_result,
    *const c_char,
    *mut T,
    *mut ffi::fairband_error,
) -> i32;

/// The same for an array, which is followed by its length.
type ArrayReader<T> = unsafe extern "C" fn(
    *const ffi::fairband_result,
    *const c_char,
    *mut T,
    usize,
    *mut ffi::fairband_error,
) -> i32;

/// A name may lead on into lists, arrays and records, counting from 0, as in `"regions[0].start"`.
/// The error for a wrong name lists the right ones.
impl Outcome {
    /// A number. This also reads an integer or a flag.
    pub fn number(&self, name: &str) -> Result<f64> {
        self.read(ffi::fairband_result_number, name, 0.0)
    }

    /// An integer. This also reads a flag, as 0 or 1.
    pub fn integer(&self, name: &str) -> Result<i64> {
        self.read(ffi::fairband_result_integer, name, 0)
    }

    /// A name, or a choice such as "two-sided".
    pub fn text(&self, name: &str) -> Result<String> {
        let text = self.read(ffi::fairband_result_text, name, ptr::null())?;
        // SAFETY: the call succeeded, and its text lasts as long as the result.
        Ok(unsafe { copied_text(text) })
    }

    /// An array of numbers or integers, or a matrix row after row.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.read_array(ffi::fairband_result_numbers, name)
    }

    /// All that lies under a name. The name `""` stands for the whole result.
    pub fn field(&self, name: &str) -> Result<Value> {
        let shape = self.shape(name)?;
        Ok(match shape.r#type {
            ffi::TYPE_NONE => Value::None,
            ffi::TYPE_NUMBER => Value::Number(self.number(name)?),
            ffi::TYPE_INTEGER => Value::Integer(self.integer(name)?),
            ffi::TYPE_FLAG => Value::Flag(self.flag(name)?),
            ffi::TYPE_TEXT => Value::Text(self.text(name)?),
            ffi::TYPE_NUMBERS => Value::Numbers(self.numbers(name)?),
            ffi::TYPE_INTEGERS => {
                Value::Integers(self.read_array(ffi::fairband_result_integers, name)?)
            }
            ffi::TYPE_MATRIX => {
                let entries = self.numbers(name)?;
                Value::Matrix(entries.chunks(shape.columns.max(1)).map(Vec::from).collect())
            }
            ffi::TYPE_LIST => Value::List(self.each(name, |item| self.field(item))?),
            ffi::TYPE_RECORD => Value::Record(self.record(name, shape.length)?),
            _ => {
                let message = format!("{name} has a type of a later release; update the crate");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        })
    }

    pub(crate) fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.integer(name)? != 0)
    }

    /// Calls `read` with the name of each item of a list or an array.
    pub(crate) fn each<T>(&self, list: &str, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        (0..self.shape(list)?.length).map(|position| read(&format!("{list}[{position}]"))).collect()
    }

    fn record(&self, name: &str, length: usize) -> Result<BTreeMap<String, Value>> {
        let mut fields = BTreeMap::new();
        for position in 0..length {
            let own = self.field_name(name, position)?;
            let path = if name.is_empty() { own.clone() } else { format!("{name}.{own}") };
            fields.insert(own, self.field(&path)?);
        }
        Ok(fields)
    }

    fn field_name(&self, record: &str, position: usize) -> Result<String> {
        let (record, mut name) = (c_string(record)?, ptr::null());
        // SAFETY: the handle is live, and the record's name ends in a NUL.
        checked(|error| unsafe {
            ffi::fairband_result_field_name(
                self.handle,
                record.as_ptr(),
                position,
                &mut name,
                error,
            )
        })?;
        // SAFETY: the call succeeded, and its text lasts as long as the result.
        Ok(unsafe { copied_text(name) })
    }

    pub(crate) fn shape(&self, name: &str) -> Result<ffi::fairband_field> {
        let blank =
            ffi::fairband_field { length: 0, rows: 0, columns: 0, r#type: 0, is_internal: 0 };
        self.read(ffi::fairband_result_field, name, blank)
    }

    fn read<T>(&self, reader: Reader<T>, name: &str, mut value: T) -> Result<T> {
        let name = c_string(name)?;
        // SAFETY: the handle is live, the name ends in a NUL, and the reader writes one `T`.
        checked(|error| unsafe { reader(self.handle, name.as_ptr(), &mut value, error) })?;
        Ok(value)
    }

    fn read_array<T: Clone + Default>(&self, reader: ArrayReader<T>, name: &str) -> Result<Vec<T>> {
        let mut values = vec![T::default(); self.shape(name)?.length];
        let name = c_string(name)?;
        // SAFETY: the handle is live, the name ends in a NUL, and the array comes with its length.
        checked(|error| unsafe {
            reader(self.handle, name.as_ptr(), values.as_mut_ptr(), values.len(), error)
        })?;
        Ok(values)
    }
}
