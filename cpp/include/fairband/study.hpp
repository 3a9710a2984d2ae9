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
#include "fairband/detail/text/numbers.hpp"
#include "fairband/detail/text/variables.hpp"
#include "fairband/family.hpp"

namespace fairband {

inline constexpr Index max_family_bands = 10'000;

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
  /// Tests every effect. `components` is as for an Experiment.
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
    for (const Effect& effect : study.effects_) study.check_stored(effect);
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
    return effect;
  }

  /// Bands for the differences between a factor's levels, which hold together: of all pairs, or of
  /// each level minus the one `against`. With `by`, they are within each level of that factor.
  /// A key holds the two levels, then that of `by`, and then the component if those have names.
  Family pairwise(const std::string& factor, const std::optional<std::string>& by = {},
                  std::optional<Index> against = {}, const Heartbeat& heartbeat = {}) const {
    if (is_by_permutation()) {
      detail::fail(ErrorCode::unsupported, "the comparisons of ",
                   detail::mark::method(Method::permutation), " are tests, and no bands; use ",
                   detail::mark::function("pairwise_tests"));
    }
    const std::vector<Combination> wanted = differences(factor, by, against);
    return {differences_title(factor, wanted, "band"), /*compares=*/true,
            members(wanted, level_in_family(wanted), heartbeat)};
  }

  /// Whether its effects were tested by Method::permutation. Its comparisons are then those of
  /// `pairwise_tests`, and its means and slopes have the bands of Method::fair.
  bool is_by_permutation() const { return plan_.options().method == Method::permutation; }

  /// The same comparisons as permutation tests, for a study by that method.
  PairwiseTests pairwise_tests(const std::string& factor, const std::optional<std::string>& by = {},
                               std::optional<Index> against = {}, const Heartbeat& heartbeat = {},
                               const Progress& progress = {}) const {
    const std::vector<Combination> wanted = differences(factor, by, against);
    Options options = plan_.options();
    options.confidence_level = level_in_family(wanted);
    // Unless the user chose the draws, each test gets enough for its small level.
    if (!options.n_resamples && is_by_permutation()) {
      const double enough =
          std::min(20 / (1 - options.confidence_level), detail::real(max_resamples));
      options.n_resamples = std::max(detail::default_draws, static_cast<Index>(enough));
    }
    const Plan plan(plan_.grid(), options);
    const detail::Monitor monitor{heartbeat, progress};
    PairwiseTests family{differences_title(factor, wanted, "permutation test"), {}};
    each_member(wanted, [&](const Combination& member, Index component) {
      const detail::Monitor own =
          monitor.part(detail::size_of(family.members), size_of_family(wanted));
      family.members.push_back(
          {member.key, member.label,
           experiment_.permutation_test(member.weights, component, plan, design_.assumptions,
                                        own.heartbeat, own.progress)});
    });
    return family;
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
    const std::string title = detail::words({what, ": ", detail::percent(level()), " each"});
    return {title, /*compares=*/false, members(conditions(factors), level(), heartbeat)};
  }

  /// The bands of all slopes. Each holds on its own. A key holds the covariate's position, and then
  /// any named component.
  Family slopes(const Heartbeat& heartbeat = {}) const {
    std::vector<Combination> wanted;
    for (const Covariate& covariate : design_.variables.covariates) {
      const Index position = detail::size_of(wanted);
      wanted.push_back({{position}, "slope of " + covariate.name, slope_weights(covariate.name)});
    }
    if (wanted.empty()) {
      detail::fail(ErrorCode::invalid_option, "the study has no covariates, so no slopes");
    }
    const std::string title = detail::words({"Slopes: ", detail::percent(level()), " each"});
    return {title, /*compares=*/false, members(wanted, level(), heartbeat)};
  }

  Band slope(const std::string& covariate, Index component = 0) const {
    return experiment_.band(slope_weights(covariate), component, band_plan(level()),
                            design_.assumptions);
  }

  /// For each component in turn; the last factor varies fastest.
  std::vector<ConditionMean> condition_means() const {
    // Only the estimate is used, and with a pooled variance a cell of any size has one.
    const Assumptions pooled{/*equal_variances=*/true, /*sphericity=*/false};
    const std::vector<Combination> all = conditions(detail::factor_names(design_.variables));
    const Plan plan = band_plan(level());
    std::vector<ConditionMean> curves;
    for (Index component = 0; component < experiment_.components(); ++component) {
      for (const Combination& condition : all) {
        Band band = experiment_.band(condition.weights, component, plan, pooled);
        for (Index k = 0; k < band.size(); ++k) {
          if (band.status[k] == too_few_curves) band.estimate[k] = detail::not_a_number;
        }
        curves.push_back({label_of(condition, ""), component, band.estimate});
      }
    }
    return curves;
  }

 private:
  /// A combination of marginal means or slopes. The weights are those of Experiment::band.
  struct Combination {
    std::vector<Index> key;
    std::string label;
    std::vector<Vector> weights;
  };

  Study(std::vector<Effect> effects, const std::vector<Curves>& components, StudyDesign design,
        Plan plan)
      : design_(std::move(design)),
        plan_(std::move(plan)),
        experiment_(components, detail::with_safe_names(design_.variables)),
        curves_(components[0].rows()),
        variable_names_(detail::variable_names(design_.variables)),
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

  std::size_t position_of(const std::string& variable) const {
    const auto found = std::find(variable_names_.begin(), variable_names_.end(), variable);
    return static_cast<std::size_t>(found - variable_names_.begin());
  }

  std::vector<Vector> slope_weights(const std::string& covariate) const {
    const detail::Texts known = detail::covariate_names(design_.variables);
    if (std::find(known.begin(), known.end(), covariate) == known.end()) {
      detail::fail(ErrorCode::invalid_option, "'", detail::printable(covariate),
                   "' is not among the covariates, ", detail::quoted_list(known));
    }
    std::vector<Vector> weights(variable_names_.size());
    weights[position_of(covariate)].setOnes(1);
    return weights;
  }

  /// Refuses so many combinations if they give more bands than a family may have.
  void check_size(Index combinations, const Note& remedy) const {
    if (combinations * experiment_.components() <= max_family_bands) return;
    detail::fail(ErrorCode::invalid_option, "that is past the limit of ",
                 detail::with_commas(max_family_bands), " bands; ", remedy);
  }

  /// Every combination of the levels of some factors. The last one varies fastest.
  std::vector<Combination> conditions(const detail::Texts& factors) const {
    if (detail::has_repeats(factors)) {
      detail::fail(ErrorCode::invalid_option, "name each factor once, got ",
                   detail::quoted_list(factors));
    }
    std::vector<Combination> all = {{{}, "", std::vector<Vector>(variable_names_.size())}};
    for (const std::string& wanted : factors) {
      const Factor& factor = detail::factor_named(design_.variables, wanted);
      std::vector<Combination> longer;
      for (const Combination& shorter : all) {
        for (Index level = 0; level < detail::size_of(factor.levels); ++level) {
          longer.push_back(at_level(shorter, factor, level));
        }
      }
      all = std::move(longer);
    }
    return all;
  }

  Combination at_level(Combination condition, const Factor& factor, Index level) const {
    condition.key.push_back(level);
    condition.label += detail::words(
        {condition.label.empty() ? "" : ", ", factor.name, "=", detail::level_name(factor, level)});
    Vector& weights = condition.weights[position_of(factor.name)];
    weights.setZero(detail::size_of(factor.levels));
    weights[level] = 1;
    return condition;
  }

  static std::vector<std::pair<Index, Index>> pairs_of(const Factor& factor,
                                                       std::optional<Index> against) {
    const Index levels = detail::size_of(factor.levels);
    if (against && (*against < 0 || *against >= levels)) {
      detail::fail(ErrorCode::invalid_option, detail::mark::option("against"),
                   " must be a level of ", detail::printable(factor.name), ", from ",
                   detail::mark::index(0), " to ", detail::mark::index(levels - 1));
    }
    std::vector<std::pair<Index, Index>> pairs;
    for (Index a = 0; a < levels; ++a) {
      for (Index b = 0; b < levels; ++b) {
        const bool is_wanted = against ? b == *against && a != b : a < b;
        if (is_wanted) pairs.emplace_back(a, b);
      }
    }
    return pairs;
  }

  /// Level a minus level b of the factor, in a condition of other factors.
  Combination difference(const Factor& factor, Index a, Index b, Combination condition) const {
    const bool has_hyphens = detail::join(factor.levels, "").find('-') != std::string::npos;
    condition.key.insert(condition.key.begin(), {a, b});
    condition.label = detail::words({detail::level_name(factor, a), has_hyphens ? " minus " : " - ",
                                     detail::level_name(factor, b),
                                     condition.label.empty() ? "" : " at ", condition.label});
    Vector& weights = condition.weights[position_of(factor.name)];
    weights.setZero(detail::size_of(factor.levels));
    weights[a] = 1;
    weights[b] = -1;
    return condition;
  }

  static std::string label_of(const Combination& combination, const std::string& component) {
    if (combination.label.empty()) return component.empty() ? "mean" : component;
    return component.empty() ? combination.label : combination.label + ", " + component;
  }

  std::vector<Combination> differences(const std::string& factor,
                                       const std::optional<std::string>& by,
                                       std::optional<Index> against) const {
    const Factor& compared = detail::factor_named(design_.variables, factor);
    if (by == factor) {
      detail::fail(ErrorCode::invalid_option, detail::mark::option("by"),
                   " must be another factor than ", detail::printable(factor));
    }
    const auto pairs = pairs_of(compared, against);
    const std::vector<Combination> places = conditions(by ? detail::Texts{*by} : detail::Texts{});
    const Note remedy = detail::phrase({"pass ", detail::mark::keyword("against"), ", or leave ",
                                        detail::mark::keyword("by"), " out"});
    check_size(detail::size_of(pairs) * detail::size_of(places), remedy);
    std::vector<Combination> wanted;
    for (const Combination& place : places) {
      for (const auto& [a, b] : pairs) wanted.push_back(difference(compared, a, b, place));
    }
    return wanted;
  }

  Index size_of_family(const std::vector<Combination>& wanted) const {
    return detail::size_of(wanted) * experiment_.components();
  }

  /// The confidence level at which each must hold, so that all hold together.
  double level_in_family(const std::vector<Combination>& wanted) const {
    return 1 - (1 - level()) / detail::real(size_of_family(wanted));
  }

  std::string differences_title(const std::string& factor, const std::vector<Combination>& wanted,
                                const char* noun) const {
    return detail::words({"Differences by ", factor, ": ",
                          detail::counted(size_of_family(wanted), noun), ", ",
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

  /// Calls `use(member, component)` for each combination and component. The member's key and label
  /// include a component that has a name, and an error names the member.
  template <class Use>
  void each_member(const std::vector<Combination>& wanted, Use use) const {
    for (const Combination& combination : wanted) {
      for (Index component = 0; component < experiment_.components(); ++component) {
        Combination member = combination;
        member.label = label_of(combination, "");
        if (!design_.components.empty()) {
          member.key.push_back(component);
          member.label =
              label_of(combination, design_.components[static_cast<std::size_t>(component)]);
        }
        try {
          use(member, component);
        } catch (const Error& error) {
          detail::fail(error.code(), detail::plain(member.label), ": ", error.note());
        }
      }
    }
  }

  std::vector<FamilyMember> members(const std::vector<Combination>& wanted, double each_level,
                                    const Heartbeat& heartbeat) const {
    check_size(detail::size_of(wanted), detail::phrase({"take fewer factors or components"}));
    const Plan plan = band_plan(each_level);
    std::vector<FamilyMember> all;
    each_member(wanted, [&](const Combination& member, Index component) {
      if (heartbeat) heartbeat();
      all.push_back({member.key, member.label,
                     experiment_.band(member.weights, component, plan, design_.assumptions)});
    });
    return all;
  }

  StudyDesign design_;
  Plan plan_;
  Experiment experiment_;
  Index curves_;
  detail::Texts variable_names_;  // In the order of a Term's bits.
  std::vector<Term> terms_;
  std::vector<Effect> effects_;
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
    visit(Field("n_curves"), [&] { return study.curves(); });
    visit(Field("n_subjects"), [&] { return study.subjects(); });
    visit(Field("condition_means"), [&] { return study.condition_means(); });
  }
};

}  // namespace fairband
