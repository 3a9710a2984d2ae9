//! A band, and what it says about a null curve or a margin.
use crate::outcome::extends_outcome;
use crate::{ffi, Outcome, Result};

/// A band that holds at all points at once. Each array has a value for each grid point, and
/// [`Outcome::field`] reads the rest.
#[derive(Debug)]
pub struct Band {
    /// The positions of the points.
    pub grid: Vec<f64>,
    /// The estimated curve.
    pub estimate: Vec<f64>,
    /// Its standard error.
    pub stderr: Vec<f64>,
    /// The lower limit, which is NaN at a point with too few curves.
    pub lower: Vec<f64>,
    /// The upper limit, likewise.
    pub upper: Vec<f64>,
    outcome: Outcome,
}

/// The test of a band against a null curve.
#[derive(Debug)]
pub struct BandTest {
    /// Whether the band excludes the null anywhere.
    pub reject: bool,
    /// The smallest of `pvalues`.
    pub pvalue: f64,
    /// The p-value at each point, adjusted for testing them all.
    pub pvalues: Vec<f64>,
    /// Where the band excludes the null.
    pub regions: Vec<Region>,
    outcome: Outcome,
}

/// Whether a band lies within a margin.
#[derive(Debug)]
pub struct Equivalence {
    /// Whether it does so everywhere. The field "verdicts" says where.
    pub equivalent: bool,
    outcome: Outcome,
}

extends_outcome!(Band, BandTest, Equivalence);

/// A maximal stretch on which a test rejects.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Where it starts, interpolated between grid points.
    pub start: f64,
    /// Where it stops, likewise.
    pub stop: f64,
    /// The smallest adjusted p-value in it.
    pub pvalue: f64,
    /// The grid point where the statistic is largest in size.
    pub peak: f64,
}

impl Region {
    pub(crate) fn all_of(test: &Outcome) -> Result<Vec<Self>> {
        test.each("regions", |region| {
            let number = |name| test.number(&format!("{region}.{name}"));
            Ok(Self {
                start: number("start")?,
                stop: number("stop")?,
                pvalue: number("pvalue")?,
                peak: number("peak")?,
            })
        })
    }
}

/// One number for all grid points, or a slice, array or vector with one for each.
pub trait Curve {
    /// Its values on a grid of so many points.
    fn values(&self, points: usize) -> Vec<f64>;
}

impl Curve for f64 {
    fn values(&self, points: usize) -> Vec<f64> {
        vec![*self; points]
    }
}

impl<T: AsRef<[f64]> + ?Sized> Curve for &T {
    fn values(&self, _points: usize) -> Vec<f64> {
        self.as_ref().to_vec()
    }
}

impl Band {
    /// `fill` is as for [`Outcome::make`].
    pub(crate) fn make(
        fill: impl FnOnce(*mut ffi::fairband_result, &mut ffi::fairband_error) -> i32,
    ) -> Result<Self> {
        let outcome = Outcome::make(fill)?;
        Ok(Self {
            grid: outcome.numbers("grid")?,
            estimate: outcome.numbers("estimate")?,
            stderr: outcome.numbers("stderr")?,
            lower: outcome.numbers("lower")?,
            upper: outcome.numbers("upper")?,
            outcome,
        })
    }

    /// Tests the band against `null`, as in `band.test(0.0)` or `band.test(&reference)`.
    pub fn test(&self, null: impl Curve) -> Result<BandTest> {
        let null = null.values(self.points()?);
        // SAFETY: the band's handle is live, and the curve comes with its length.
        let outcome = Outcome::make(|result, error| unsafe {
            ffi::fairband_make_test(self.handle, null.as_ptr(), null.len(), result, error)
        })?;
        Ok(BandTest {
            reject: outcome.flag("reject")?,
            pvalue: outcome.number("pvalue")?,
            pvalues: outcome.numbers("pvalues")?,
            regions: Region::all_of(&outcome)?,
            outcome,
        })
    }

    /// Whether the band lies within plus and minus `margin`.
    pub fn equivalence(&self, margin: impl Curve) -> Result<Equivalence> {
        let margin = margin.values(self.points()?);
        // SAFETY: the band's handle is live, and the margin comes with its length.
        let outcome = Outcome::make(|result, error| unsafe {
            ffi::fairband_make_equivalence(
                self.handle,
                margin.as_ptr(),
                margin.len(),
                result,
                error,
            )
        })?;
        Ok(Equivalence { equivalent: outcome.flag("equivalent")?, outcome })
    }

    /// From the library's own copy, since the user may have taken the public arrays.
    fn points(&self) -> Result<usize> {
        Ok(self.shape("grid")?.length)
    }
}
