//! The analysis of an experiment: its effects, and the bands or tests that follow them up.
use crate::arguments::{assumptions, c_string, optional_pointer, Strings};
use crate::outcome::extends_outcome;
use crate::plan::raw_options;
use crate::{
    ffi, Band, Comparisons, Error, ErrorKind, ExactTest, Experiment, Factor, Matrix, Method,
    Options, Outcome, PairwiseTests, Plan, Region, Result,
};

/// The tests of all effects of an experiment.
#[derive(Debug)]
pub struct Study {
    /// What [`Study::effect`] takes: "intercept", and names such as "group" and "group:speed".
    pub names: Vec<String>,
    factors: Vec<Factor>,
    /// Those of its plan. They keep alive the progress function, to which the outcome points.
    options: Options,
    outcome: Outcome,
}

/// The test of one effect. Each array has a value for each grid point.
#[derive(Debug)]
pub struct Effect {
    /// The F statistic.
    pub statistic: Vec<f64>,
    /// The threshold, on the same scale.
    pub critical: Vec<f64>,
    /// Whether the statistic exceeds the threshold anywhere.
    pub reject: bool,
    /// The smallest of `pvalues`.
    pub pvalue: f64,
    /// The p-values, adjusted for testing all points.
    pub pvalues: Vec<f64>,
    /// Where the statistic exceeds the threshold.
    pub regions: Vec<Region>,
    /// Partial eta squared: the effect's sum of squares over that plus the residuals'.
    pub eta_squared: Vec<f64>,
    outcome: Outcome,
}

/// Bands that follow up a study.
#[derive(Debug)]
pub struct Family {
    /// What each band is for, such as "fast - slow".
    pub labels: Vec<String>,
    outcome: Outcome,
}

extends_outcome!(Study, Effect, Family);

/// Tests every effect of an experiment. `y` has one matrix of curves, or one for each component of
/// vector curves.
///
/// ```
/// use fairband::{anova, Experiment, Factor, Matrix, Options, Plan};
///
/// // Three groups of 8 curves with 10 points. The last group lies higher.
/// let ages = [["young"; 8], ["middle"; 8], ["old"; 8]].concat();
/// let value = |i: i32| f64::from(i * i).sin() + if i < 160 { 0.0 } else { 3.0 };
/// let values: Vec<f64> = (0..240).map(value).collect();
///
/// let age = Factor::with_levels("age", &ages, &["young", "middle", "old"])?;
/// let experiment = Experiment { between: &[age], ..Experiment::default() };
/// let plan = Plan::even(10, &Options::default())?;
/// let study = anova(&[Matrix::row_major(&values, 24, 10)?], &experiment, &plan)?;
/// assert!(study.effect("age")?.reject);
///
/// let pairs = study.pairwise("age", None, Some("young"))?;
/// assert_eq!(pairs.labels, ["middle - young", "old - young"]);
/// assert!(pairs.band(1)?.test(0.0)?.reject);
/// # Ok::<(), fairband::Error>(())
/// ```
pub fn anova(y: &[Matrix], experiment: &Experiment, plan: &Plan) -> Result<Study> {
    let mut strings = Strings::default();
    let mut raw_factors = |factors: &[Factor]| -> Result<Vec<_>> {
        factors.iter().map(|factor| factor.raw(&mut strings)).collect()
    };
    let (between, within) = (raw_factors(experiment.between)?, raw_factors(experiment.within)?);
    let subject = experiment.subject.map(|subject| subject.raw(&mut strings)).transpose()?;
    let mut covariates = Vec::new();
    for (name, values) in experiment.covariates {
        let (name, values, length) = (strings.one(name)?, values.as_ptr(), values.len());
        covariates.push(ffi::fairband_covariate { name, values, length });
    }
    let variables = ffi::fairband_variables {
        size: size_of::<ffi::fairband_variables>(),
        between: between.as_ptr(),
        between_length: between.len(),
        within: within.as_ptr(),
        within_length: within.len(),
        covariates: covariates.as_ptr(),
        covariates_length: covariates.len(),
        subject: optional_pointer(subject.as_ref()),
        center: experiment.center as i32,
        slopes: experiment.slopes as i32,
    };

    let factors = [experiment.between, experiment.within].concat();
    let mut levels = Vec::new();
    for factor in factors.iter().chain(experiment.subject) {
        levels.push(strings.levels(&factor.name, &factor.levels)?);
    }
    let labels = strings.labels(&levels, experiment.components)?;

    let assumptions =
        assumptions(experiment.equal_var, experiment.sphericity, experiment.adjust_sphericity);
    // SAFETY: the plan's handle is live, and each array comes with its length. All pointers lead
    // into the arguments, `strings` or the vectors above, which outlast the call.
    let outcome = Outcome::make(|result, error| unsafe {
        ffi::fairband_make_study(
            plan.handle,
            Matrix::array(y),
            y.len(),
            &variables,
            &labels,
            assumptions,
            result,
            error,
        )
    })?;
    let names = outcome.each("names", |name| outcome.text(name))?;
    Ok(Study { names, factors, options: plan.options().clone(), outcome })
}

impl Study {
    /// One effect by its name, such as "group:speed" or "intercept".
    pub fn effect(&self, name: &str) -> Result<Effect> {
        let name = c_string(name)?;
        // SAFETY: the study's handle is live, and the name ends in a NUL.
        let outcome = Outcome::make(|result, error| unsafe {
            ffi::fairband_make_effect(self.handle, name.as_ptr(), result, error)
        })?;
        Ok(Effect {
            statistic: outcome.numbers("statistic")?,
            critical: outcome.numbers("critical")?,
            reject: outcome.flag("reject")?,
            pvalue: outcome.number("pvalue")?,
            pvalues: outcome.numbers("pvalues")?,
            regions: Region::all_of(&outcome)?,
            eta_squared: outcome.numbers("eta_squared")?,
            outcome,
        })
    }

    /// Bands for the differences between a factor's levels, which hold together as a family.
    ///
    /// `by` is another factor, within each of whose levels to compare. `against` is a control level
    /// to subtract from each other one; without it, all pairs are compared. A study by
    /// [`Method::Permutation`] has [`Study::pairwise_tests`] instead.
    pub fn pairwise(
        &self,
        factor: &str,
        by: Option<&str>,
        against: Option<&str>,
    ) -> Result<Family> {
        self.comparisons(&Comparisons::pairwise(factor, by, against))
    }

    /// As [`Study::pairwise`], for a choice of pairs. A difference that cannot be estimated is left
    /// out, with a warning.
    ///
    /// ```
    /// # use fairband::{anova, Comparisons, Experiment, Factor, Matrix, Options, Pairs, Plan};
    /// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i).sin()).collect();
    /// # let between = &[Factor::new("dose", &[1, 2, 3].repeat(8))];
    /// # let experiment = Experiment { between, ..Experiment::default() };
    /// # let plan = Plan::even(10, &Options::default())?;
    /// # let study = anova(&[Matrix::row_major(&values, 24, 10)?], &experiment, &plan)?;
    /// let steps = Comparisons { effect: "dose", by: None, pairs: Pairs::Consecutive };
    /// assert_eq!(study.comparisons(&steps)?.labels, ["2 - 1", "3 - 2"]);
    /// # Ok::<(), fairband::Error>(())
    /// ```
    pub fn comparisons(&self, wanted: &Comparisons) -> Result<Family> {
        if self.is_by_permutation() {
            let message = "the comparisons of a study by Method::Permutation are tests, and no \
                           bands; use Study::pairwise_tests or Study::comparison_tests";
            return Err(Error::new(ErrorKind::Unsupported, message.into()));
        }
        Family::of(self.compare(wanted)?)
    }

    /// The comparisons of [`Study::pairwise`] as permutation tests, for a study by
    /// [`Method::Permutation`].
    pub fn pairwise_tests(
        &self,
        factor: &str,
        by: Option<&str>,
        against: Option<&str>,
    ) -> Result<PairwiseTests> {
        self.comparison_tests(&Comparisons::pairwise(factor, by, against))
    }

    /// The same for those of [`Study::comparisons`].
    pub fn comparison_tests(&self, wanted: &Comparisons) -> Result<PairwiseTests> {
        if !self.is_by_permutation() {
            let message = "only a study by Method::Permutation has permutation tests; make it \
                           with that method, or for bands use Study::pairwise or \
                           Study::comparisons";
            return Err(Error::new(ErrorKind::Unsupported, message.into()));
        }
        PairwiseTests::of(self.compare(wanted)?)
    }

    /// Tests that the residuals are Gaussian, as [`normality_test`](crate::normality_test) does for
    /// a sample. The study's options do not carry over, and these need no method.
    pub fn normality_test(&self, options: &Options) -> Result<ExactTest> {
        let raw = raw_options(options)?;
        // SAFETY: the study's handle is live, and `raw` points into `options`.
        ExactTest::of(Outcome::make(|result, error| unsafe {
            ffi::fairband_make_normality_test_of_study(self.handle, &raw, result, error)
        })?)
    }

    /// The band of the marginal mean for each combination of the levels of `factors`; with none, of
    /// the overall mean. Each holds on its own.
    pub fn means(&self, factors: &[&str]) -> Result<Family> {
        let mut strings = Strings::default();
        let names = strings.list(factors)?;
        // SAFETY: the study's handle is live, and `strings` holds a name for each factor.
        Family::of(Outcome::make(|result, error| unsafe {
            ffi::fairband_make_means(self.handle, names, factors.len(), result, error)
        })?)
    }

    /// The band of each covariate's slope. Each holds on its own.
    pub fn slopes(&self) -> Result<Family> {
        self.slopes_by(&[])
    }

    /// The same in each combination of the levels of `factors`. It passes over a covariate whose
    /// slope is common to those levels; see [`Slopes`](crate::Slopes).
    pub fn slopes_by(&self, factors: &[&str]) -> Result<Family> {
        let mut strings = Strings::default();
        let names = strings.list(factors)?;
        // SAFETY: the study's handle is live, and `strings` holds a name for each factor.
        Family::of(Outcome::make(|result, error| unsafe {
            ffi::fairband_make_slopes_by(self.handle, names, factors.len(), result, error)
        })?)
    }

    fn is_by_permutation(&self) -> bool {
        self.options.method == Some(Method::Permutation)
    }

    /// The library gives bands or tests, by the study's method.
    fn compare(&self, wanted: &Comparisons) -> Result<Outcome> {
        wanted.with_raw(&self.factors, |comparisons| {
            // SAFETY: the study's handle and its progress function are live, and `with_raw` vouches
            // for the comparisons.
            Outcome::make(|result, error| unsafe {
                ffi::fairband_make_comparisons(self.handle, comparisons, result, error)
            })
        })
    }
}

impl Family {
    fn of(outcome: Outcome) -> Result<Self> {
        let labels = outcome.each("bands", |member| outcome.text(&format!("{member}.label")))?;
        Ok(Self { labels, outcome })
    }

    /// A copy of the band at this position of `labels`.
    pub fn band(&self, position: usize) -> Result<Band> {
        // SAFETY: the family's handle is live, and the library checks the position.
        Band::make(|result, error| unsafe {
            ffi::fairband_make_family_band(self.handle, position, result, error)
        })
    }

    /// The p-value of each band against zero, adjusted for the whole family.
    pub fn pvalues(&self) -> Result<Vec<f64>> {
        self.numbers("pvalues")
    }
}
