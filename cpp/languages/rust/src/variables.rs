//! The factors and covariates of an experiment.
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use crate::arguments::Strings;
use crate::{ffi, Error, ErrorKind, Result};

/// A named variable with a level for each curve, such as its group or its subject.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    pub(crate) name: String,
    pub(crate) levels: Vec<String>,
    /// The position in `levels` for each curve.
    codes: Vec<i64>,
}

impl Factor {
    /// `labels` has the level of each curve, as text or numbers. The levels are sorted.
    pub fn new<T: Ord + Display>(name: &str, labels: &[T]) -> Self {
        let sorted: BTreeSet<&T> = labels.iter().collect();
        let codes: BTreeMap<&T, i64> = sorted.iter().copied().zip(0..).collect();
        Self {
            name: name.into(),
            levels: sorted.iter().map(ToString::to_string).collect(),
            // A label is found unless its `Ord` is inconsistent, and the library then refuses -1.
            codes: labels.iter().map(|label| codes.get(label).copied().unwrap_or(-1)).collect(),
        }
    }

    /// The same with `levels` in an order of your own. They must be those that occur in `labels`.
    pub fn with_levels<T: PartialEq + Display>(
        name: &str,
        labels: &[T],
        levels: &[T],
    ) -> Result<Self> {
        let code_of = |label| match levels.iter().position(|level| level == label) {
            Some(position) => Ok(position as i64),
            None => {
                let message = format!("{name} has the label '{label}', which its levels lack");
                Err(Error::new(ErrorKind::InvalidData, message))
            }
        };
        Ok(Self {
            name: name.into(),
            levels: levels.iter().map(ToString::to_string).collect(),
            codes: labels.iter().map(code_of).collect::<Result<_>>()?,
        })
    }

    pub(crate) fn code_of(&self, level: &str) -> Result<i64> {
        let Self { name, levels, .. } = self;
        let Some(position) = levels.iter().position(|it| it == level) else {
            let message = format!("{name} has no level {level:?}; it has {levels:?}");
            return Err(Error::new(ErrorKind::UnknownName, message));
        };
        Ok(position as i64)
    }

    pub(crate) fn raw(&self, strings: &mut Strings) -> Result<ffi::fairband_factor> {
        let (codes, length) = (self.codes.as_ptr(), self.codes.len());
        Ok(ffi::fairband_factor { name: strings.one(&self.name)?, codes, length })
    }
}

/// What a covariate that varies within subjects is measured from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(i32)]
pub enum Center {
    /// The mean of all trials.
    #[default]
    Overall = ffi::CENTER_OVERALL,
    /// Each subject's own mean, which becomes a covariate too, named as in "mean speed".
    Subject = ffi::CENTER_SUBJECT,
}

/// Whether a covariate's slope may differ between the levels of the factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(i32)]
pub enum Slopes {
    /// It has one slope at all levels.
    #[default]
    Common = ffi::SLOPES_COMMON,
    /// It has a slope at each, which adds effects such as "group:age".
    Separate = ffi::SLOPES_SEPARATE,
}

/// The variables of an experiment, and what its analysis assumes. See [`anova`](crate::anova).
#[derive(Clone, Copy, Debug, Default)]
pub struct Experiment<'a> {
    /// The factors of which each subject has one level.
    pub between: &'a [Factor],
    /// The factors whose levels each subject goes through.
    pub within: &'a [Factor],
    /// Whose curve each is. Without it, each curve is a subject.
    pub subject: Option<&'a Factor>,
    /// The name of each covariate, with its value for each curve.
    pub covariates: &'a [(&'a str, &'a [f64])],
    /// The names of the components of vector curves; by default their numbers.
    pub components: &'a [&'a str],
    /// Whether the groups have the same covariance.
    pub equal_var: bool,
    /// Whether all differences between a subject's conditions vary alike.
    pub sphericity: bool,
    /// Instead of that: whether to pool them with Box's degrees of freedom, which allow for a lack
    /// of sphericity. It is Python's `sphericity="adjust"`, for many levels within few subjects.
    pub adjust_sphericity: bool,
    /// What a covariate that varies within subjects is measured from.
    pub center: Center,
    /// Whether a covariate's slope may differ between the levels of the factors.
    pub slopes: Slopes,
}
