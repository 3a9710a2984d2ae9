//! Which differences between the levels of an experiment's factors are wanted.
use crate::arguments::{optional_array, optional_pointer, Strings};
use crate::{ffi, Error, ErrorKind, Factor, Result};

/// The pairs of levels to compare. Fewer pairs give narrower bands.
///
/// In an interaction, a level that is named here belongs to its last factor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pairs<'a> {
    /// Every pair.
    #[default]
    All,
    /// Each other level minus this one.
    Against(&'a str),
    /// Each level minus the one before it, in every factor.
    Consecutive,
    /// The first level of each pair minus the second.
    Listed(&'a [(&'a str, &'a str)]),
}

/// What [`Study::comparisons`](crate::Study::comparisons) compares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Comparisons<'a> {
    /// A factor, or an interaction such as "sex:limb" for differences of differences. With a
    /// covariate, as in "group:age", its slopes are compared.
    pub effect: &'a str,
    /// Another factor, within each of whose levels to compare.
    pub by: Option<&'a str>,
    /// By default all.
    pub pairs: Pairs<'a>,
}

impl<'a> Comparisons<'a> {
    pub(crate) fn pairwise(effect: &'a str, by: Option<&'a str>, against: Option<&'a str>) -> Self {
        Self { effect, by, pairs: against.map_or(Pairs::All, Pairs::Against) }
    }

    /// Calls `use_raw` with these comparisons as C takes them. All that they point to outlasts that
    /// call.
    pub(crate) fn with_raw<T>(
        &self,
        factors: &[Factor],
        use_raw: impl FnOnce(&ffi::fairband_comparisons) -> Result<T>,
    ) -> Result<T> {
        let code_of = |level| self.last_factor(factors)?.code_of(level);
        let pair_of = |&(a, b)| Ok(ffi::fairband_pair { first: code_of(a)?, second: code_of(b)? });
        let (against, pairs): (_, Option<Vec<_>>) = match self.pairs {
            Pairs::All | Pairs::Consecutive => (None, None),
            Pairs::Against(level) => (Some(code_of(level)?), None),
            Pairs::Listed(pairs) => (None, Some(pairs.iter().map(pair_of).collect::<Result<_>>()?)),
        };
        let (pairs, pairs_length) = optional_array(pairs.as_deref());
        let mut strings = Strings::default();
        use_raw(&ffi::fairband_comparisons {
            size: size_of::<ffi::fairband_comparisons>(),
            effect: strings.one(self.effect)?,
            by: strings.optional(self.by)?,
            against: optional_pointer(against.as_ref()),
            pairs,
            pairs_length,
            consecutive: (self.pairs == Pairs::Consecutive).into(),
        })
    }

    /// A factor's own name may hold a colon, so the whole name is tried first.
    fn last_factor<'f>(&self, factors: &'f [Factor]) -> Result<&'f Factor> {
        let named = |name| factors.iter().find(|it| it.name == name);
        named(self.effect).or_else(|| self.effect.rsplit(':').find_map(named)).ok_or_else(|| {
            let names: Vec<_> = factors.iter().map(|it| &it.name).collect();
            let message = format!("the study has no factor {:?}; it has {names:?}", self.effect);
            Error::new(ErrorKind::UnknownName, message)
        })
    }
}
