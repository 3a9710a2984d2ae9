// A whole analysis of variance: the test of every effect, and the families of bands that follow
// them up. anova.hpp has the numbers alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/anova.hpp"
#include "fairband/detail/experiments/coverage.hpp"
#include "fairband/detail/experiments/family_members.hpp"
#include "fairband/detail/text/numbers.hpp"
#include "fairband/family.hpp"

namespace fairband {

/// What describes a study, apart from its curves, its grid and its options.
struct StudyDesign {
  Variables variables;
  Assumptions assumptions{};
  /// The names of the components. Without any, the curves must have a single one.
  std::vector<std::string> components{};
};

template <>
struct RecordOf<StudyDesign> {
  template <class Self, class Visit>
  static void fields(Self& design, Visit&& visit) {
    visit(Field("variables"), design.variables);
    visit(Field("assumptions"), design.assumptions);
    visit(Field("components"), design.components);
  }
};

/// The mean curve of one combination of all factors' levels, for a figure.
struct ConditionMean {
  std::string label;
  Index component;
  Vector values;  ///< NaN where too few subjects support it.
};

template <>
struct RecordOf<ConditionMean> {
  template <class Self, class Visit>
  static void fields(Self& mean, Visit&& visit) {
    visit(Field("label"), mean.label);
    visit(Field("component"), mean.component);
    visit(Field("values"), mean.values);
  }
};

/// It keeps no reference to the data and never changes, so threads can share it.
class Study {
 public:
  /// Tests every effect, without any level that is too rare for that. `components` is as for an
  /// Experiment.
  Study(const std::vector<Curves>& components, StudyDesign design, Plan plan,
        const Heartbeat& heartbeat = {}, const Progress& progress = {})
      : Study(std::vector<Effect>(), components, std::move(design), std::move(plan)) {
    // The intercept comes first, and is listed only if there is no other effect.
    const std::vector<Term> listed(terms_.begin() + (terms_.size() > 1 ? 1 : 0), terms_.end());
    const detail::Monitor monitor{heartbeat, progress};
    for (const Term term : listed) {
      const detail::Monitor own = monitor.part(detail::size_of(effects_), detail::size_of(listed));
      effects_.push_back(test(term, own.heartbeat, own.progress));
    }
  }

  /// Takes stored effects, and tests none again.
  static Study restored(std::vector<Effect> effects, const std::vector<Curves>& components,
                        StudyDesign design, Plan plan) {
    if (effects.empty()) detail::fail(ErrorCode::invalid_data, "a study needs an effect");
    Study study(std::move(effects), components, std::move(design), std::move(plan));
    for (Effect& effect : study.effects_) {
      study.check_stored(effect);
      const std::optional<Term> term = study.find(effect.name);
      if (!term || effect.eta_squared.size() > 0) continue;
      effect.eta_squared =
          study.experiment_.eta_squared(*term, study.plan_, study.design_.assumptions);
    }
    return study;
  }

  const std::vector<Effect>& effects() const { return effects_; }  ///< Main effects come first.
  const Experiment& experiment() const { return experiment_; }
  const StudyDesign& design() const { return design_; }
  const Plan& plan() const { return plan_; }
  Index curves() const { return curves_; }

  Index subjects() const {
    const std::optional<Factor>& subject = design_.variables.subject;
    return subject ? detail::size_of(subject->levels) : curves_;
  }

  /// The levels that the effects and the averages leave out, since too few subjects have them.
  const std::vector<detail::ScarceLevel>& scarce_levels() const { return scarce_levels_; }

  /// Those of the design, and then the subjects' means that Centring::subject adds.
  std::vector<std::string> covariates() const { return family_weights().covariates(); }

  /// The factors whose levels `pairwise` compares for an effect, in the order of its keys.
  std::vector<std::string> compared_factors(const std::string& effect) const {
    return family_weights().parts_of(effect).factors;
  }

  /// The names of all terms, the intercept first.
  std::vector<std::string> names() const {
    std::vector<std::string> all;
    all.reserve(terms_.size());
    for (const Term term : terms_) all.push_back(name(term));
    return all;
  }

  /// The term of a name such as "group:speed", with its variables in any order, or "intercept".
  std::optional<Term> find(const std::string& wanted) const {
    const auto sorted_parts = [](const std::string& text) {
      detail::Texts parts = detail::split(text, ':');
      std::sort(parts.begin(), parts.end());
      return parts;
    };
    for (const Term term : terms_) {
      if (sorted_parts(name(term)) == sorted_parts(wanted)) return term;
    }
    return std::nullopt;
  }

  std::string name(Term term) const { return detail::term_name(term, variable_names_); }

  Effect test(Term term, const Heartbeat& heartbeat = {}, const Progress& progress = {}) const {
    Effect effect = experiment_.test(term, plan_, design_.assumptions, heartbeat, progress);
    effect.name = name(term);
    effect.design = detail::design_text(design_.variables, design_.assumptions, curves_,
                                        experiment_.components());
    for (const detail::ScarceLevel& level : scarce_levels_) {
      effect.design += "; without " + level.label + ", which too few subjects had";
    }
    return effect;
  }

  /// Bands for differences between levels, which hold together. A key holds two levels of each
  /// factor that is compared, then that of `by`, and then the component if those have names.
  Family pairwise(const Comparisons& wanted, const Heartbeat& heartbeat = {}) const {
    if (is_by_permutation()) {
      detail::fail(ErrorCode::unsupported, "the comparisons of ",
                   detail::mark::method(Method::permutation), " are tests, and no bands; use ",
                   detail::mark::function("pairwise_tests"));
    }
    detail::FamilyMembers members = estimated(differences(wanted), heartbeat);
    return members.bands(differences_title(wanted, members.size(), "band"), /*compares=*/true,
                         band_plan(level_in_family(members.size())), heartbeat);
  }

  /// The same for all pairs of a factor's levels, or for each level minus the one `against`.
  Family pairwise(const std::string& factor, const std::optional<std::string>& by = {},
                  std::optional<Index> against = {}, const Heartbeat& heartbeat = {}) const {
    return pairwise(Comparisons{factor, by, against}, heartbeat);
  }

  /// Whether its effects were tested by Method::permutation. Its comparisons are then those of
  /// `pairwise_tests`, and its means and slopes have the bands of Method::fair.
  bool is_by_permutation() const { return plan_.options().method == Method::permutation; }

  /// The same comparisons as permutation tests, for a study by that method.
  PairwiseTests pairwise_tests(const Comparisons& wanted, const Heartbeat& heartbeat = {},
                               const Progress& progress = {}) const {
    const detail::FamilyMembers members = estimated(differences(wanted), heartbeat);
    Options options = plan_.options();
    options.confidence_level = level_in_family(members.size());
    // Unless the user chose the draws, each test gets enough for its small level.
    if (!options.n_resamples && is_by_permutation()) {
      const double enough =
          std::min(20 / (1 - options.confidence_level), detail::real(max_resamples));
      options.n_resamples = std::max(detail::default_draws, static_cast<Index>(enough));
    }
    return members.tests(differences_title(wanted, members.size(), "permutation test"),
                         Plan(plan_.grid(), options), {heartbeat, progress});
  }

  PairwiseTests pairwise_tests(const std::string& factor, const std::optional<std::string>& by = {},
                               std::optional<Index> against = {}, const Heartbeat& heartbeat = {},
                               const Progress& progress = {}) const {
    return pairwise_tests(Comparisons{factor, by, against}, heartbeat, progress);
  }

  /// Tests that the residuals are Gaussian, as Experiment::normality_test does.
  ExactTest normality_test(const Plan& plan, const Heartbeat& heartbeat = {},
                           const Progress& progress = {}) const {
    return experiment_.normality_test(plan, heartbeat, progress);
  }

  /// The band of the marginal mean of each combination of some factors' levels, or of the overall
  /// mean. Each holds on its own. A key holds those levels, and then any named component.
  Family means(const std::vector<std::string>& factors = {},
               const Heartbeat& heartbeat = {}) const {
    const std::string what =
        factors.empty() ? "The mean" : "Means by " + detail::join(factors, ", ");
    return separate_bands(what, family_weights().conditions(factors), heartbeat);
  }

  /// The bands of all slopes. Each holds on its own. A key holds the covariate's position in
  /// `covariates`, and then any named component.
  Family slopes(const Heartbeat& heartbeat = {}) const { return slopes_by({}, heartbeat); }

  /// The same in each combination of some factors' levels, which follow the covariate in the key.
  /// It passes over a covariate whose slope is common to those levels.
  Family slopes_by(const std::vector<std::string>& factors, const Heartbeat& heartbeat = {}) const {
    const detail::FamilyWeights weights = family_weights();
    if (weights.covariates().empty()) {
      detail::fail(ErrorCode::invalid_option, "the study has no covariates, so no slopes");
    }
    const std::vector<detail::WeightedLevels> conditions = weights.conditions(factors);
    std::vector<detail::WeightedLevels> wanted;
    for (const std::string& covariate : weights.covariates()) {
      if (!has_slope_for_each({factors, {covariate}})) continue;
      weights.check_size(detail::size_of(conditions), fewer_factors());
      for (const auto& condition : conditions)
        wanted.push_back(weights.slope(covariate, condition));
    }
    if (wanted.empty()) refuse_common_slope(factors);
    const std::string what =
        factors.empty() ? "Slopes" : "Slopes by " + detail::join(factors, ", ");
    return separate_bands(what, wanted, heartbeat);
  }

  Band slope(const std::string& covariate, Index component = 0) const {
    const detail::FamilyWeights weights = family_weights();
    return experiment_.band(weights.slope(covariate, weights.conditions({})[0]).weights, component,
                            band_plan(level()), design_.assumptions);
  }

  /// For each component in turn; the last factor varies fastest.
  std::vector<ConditionMean> condition_means() const {
    // Only the estimate is used, and with a pooled variance a cell of any size has one.
    const Assumptions pooled{/*equal_variances=*/true, /*sphericity=*/false};
    const auto all = family_weights().conditions(detail::factor_names(design_.variables));
    const Plan plan = band_plan(level());
    detail::CombinationFits fits(experiment_.subjects(), plan.options(), pooled);
    std::vector<ConditionMean> curves;
    for (Index component = 0; component < experiment_.components(); ++component) {
      for (const detail::WeightedLevels& condition : all) {
        Vector values = Vector::Constant(plan.points(), detail::not_a_number);
        detail::lack_of_data([&] {
          const detail::Estimate estimate = fits.estimate(condition.weights, component);
          for (Index k = 0; k < values.size(); ++k) {
            if (estimate.status[k] != too_few_curves) values[k] = estimate.value[k];
          }
        });
        curves.push_back({condition.label.empty() ? "mean" : condition.label, component, values});
      }
    }
    return curves;
  }

 private:
  Study(std::vector<Effect> effects, const std::vector<Curves>& components, StudyDesign design,
        Plan plan)
      : design_(std::move(design)),
        plan_(std::move(plan)),
        experiment_(components, detail::with_safe_names(design_.variables)),
        curves_(components[0].rows()),
        variable_names_(detail::variable_names(
            design_.variables, experiment_.subjects().layout().covariates_with_means())),
        terms_(experiment_.terms()),
        effects_(std::move(effects)) {
    if (std::max<Index>(detail::size_of(design_.components), 1) != experiment_.components()) {
      detail::fail(ErrorCode::shape_mismatch, "give a name for each of the ",
                   experiment_.components(), " components");
    }
    if (detail::has_repeats(names())) {
      detail::fail(ErrorCode::invalid_option,
                   "a column has the name of an interaction; rename it without the ':'");
    }
    detail::check_length(experiment_.points(), plan_.points(), "each curve of y");
    set_aside_scarce_levels();
  }

  /// While rare levels keep some effect from being tested, this sets the rarest aside.
  void set_aside_scarce_levels() {
    detail::Coverage coverage(experiment_.subjects().layout());
    const detail::Coverage as_given = coverage;
    while (const std::optional<detail::ScarceLevel> scarce = coverage.scarcest_level()) {
      if (can_fit_every_effect()) break;
      experiment_.set_aside(scarce->level);
      scarce_levels_.push_back(*scarce);
      coverage = detail::Coverage(experiment_.subjects().layout());
    }
    if (coverage.has_empty_cells()) as_given.refuse_empty_cells();
  }

  /// Eta squared takes the whole fit of an effect, but no threshold.
  bool can_fit_every_effect() const {
    return !detail::lack_of_data([&] {
      for (const Term term : terms_) {
        if (term != 0) experiment_.eta_squared(term, plan_, design_.assumptions);
      }
    });
  }

  void check_stored(const Effect& effect) const {
    effect.validate();
    detail::check_length(effect.grid.size(), plan_.points(), "an effect");
    for (const Index subject : effect.left_out) {
      if (subject >= 0 && subject < subjects()) continue;
      detail::fail(ErrorCode::invalid_data, "an effect leaves out subject ",
                   detail::mark::index(subject), ", but the study has only ", subjects());
    }
  }

  double level() const { return plan_.options().confidence_level; }

  detail::FamilyWeights family_weights() const {
    return {design_.variables, variable_names_, experiment_.components()};
  }

  static Note fewer_factors() { return detail::phrase({"take fewer factors or components"}); }

  /// Whether the model lets the slope differ between the levels of all these factors.
  bool has_slope_for_each(const detail::EffectParts& parts) const {
    detail::Texts all = parts.factors;
    all.insert(all.end(), parts.covariates.begin(), parts.covariates.end());
    return find(detail::join(all, ":")).has_value();
  }

  [[noreturn]] static void refuse_common_slope(const detail::Texts& factors) {
    detail::fail(ErrorCode::invalid_option, "the study has the same slope at all levels of ",
                 detail::listed(factors), "; use ",
                 detail::mark::choice("slopes", Slopes::separate));
  }

  std::vector<detail::WeightedLevels> differences(const Comparisons& wanted) const {
    const detail::FamilyWeights weights = family_weights();
    std::vector<detail::WeightedLevels> all = weights.differences(wanted);
    detail::EffectParts parts = weights.parts_of(wanted.effect);
    if (parts.covariates.size() > 1) {
      detail::fail(ErrorCode::invalid_option, "compare the slopes of one covariate at a time; got ",
                   detail::quoted_list(parts.covariates));
    }
    if (wanted.by) parts.factors.push_back(*wanted.by);
    if (!parts.covariates.empty() && !has_slope_for_each(parts)) refuse_common_slope(parts.factors);
    return all;
  }

  /// The confidence level at which each of so many must hold, so that all hold together.
  double level_in_family(Index size) const { return 1 - (1 - level()) / detail::real(size); }

  std::string differences_title(const Comparisons& wanted, Index size, const char* noun) const {
    const bool is_interaction = compared_factors(wanted.effect).size() > 1;
    return detail::words({is_interaction ? "Differences of differences by " : "Differences by ",
                          wanted.effect, ": ", detail::counted(size, noun), ", ",
                          detail::percent(level()), " as a family"});
  }

  /// The plan of the study's bands, at a confidence level.
  Plan band_plan(double confidence_level) const {
    Options options = plan_.options();
    options.confidence_level = confidence_level;
    if (is_by_permutation()) {
      options.method = Method::fair;
      options.n_resamples.reset();
      options.seed.reset();
      options.workers.reset();
    }
    return Plan(plan_.grid(), options);
  }

  detail::FamilyMembers estimated(const std::vector<detail::WeightedLevels>& wanted,
                                  const Heartbeat& heartbeat) const {
    family_weights().check_size(detail::size_of(wanted), fewer_factors());
    detail::FamilyMembers members(experiment_, design_.assumptions, design_.components);
    members.estimate(wanted, band_plan(level()).options(), heartbeat);
    return members;
  }

  /// A family whose bands hold each on its own. `what` begins its title.
  Family separate_bands(const std::string& what, const std::vector<detail::WeightedLevels>& wanted,
                        const Heartbeat& heartbeat) const {
    const std::string title = detail::words({what, ": ", detail::percent(level()), " each"});
    return estimated(wanted, heartbeat)
        .bands(title, /*compares=*/false, band_plan(level()), heartbeat);
  }

  StudyDesign design_;
  Plan plan_;
  Experiment experiment_;
  Index curves_;
  detail::Texts variable_names_;  // In the order of a Term's bits.
  std::vector<Term> terms_;
  std::vector<Effect> effects_;
  std::vector<detail::ScarceLevel> scarce_levels_;
};

/// For reading only, since a study never changes.
template <>
struct RecordOf<Study> {
  template <class Visit>
  static void fields(const Study& study, Visit&& visit) {
    visit(Field("effects"), study.effects());
    visit(Field("grid"), study.plan().grid());
    visit(Field("design"), study.design());
  }

  template <class Visit>
  static void derived(const Study& study, Visit&& visit) {
    visit(Field("names"), [&] { return study.names(); });
    visit(Field("covariates"), [&] { return study.covariates(); });
    visit(Field("n_curves"), [&] { return study.curves(); });
    visit(Field("n_subjects"), [&] { return study.subjects(); });
    visit(Field("condition_means"), [&] { return study.condition_means(); });
  }
};

}  // namespace fairband
