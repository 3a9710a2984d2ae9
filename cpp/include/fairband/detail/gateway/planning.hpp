// The calls for power and sample size.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/cells.hpp"
#include "fairband/detail/gateway/studies.hpp"
#include "fairband/planning.hpp"
#include "fairband/text/power_text.hpp"

namespace fairband::detail::gateway {

/// An option with its value, as the user would type it.
inline std::string setting_text(const Value& given, const Language& language) {
  if (given.is_text()) return language.choice(given.name, given.texts[0]);
  if (given.type == Type::flags) return language.flag(given.name, given[0] != 0);
  Texts numbers;
  for (Index i = 0; i < given.size(); ++i) numbers.push_back(general_format(given[i], 10));
  if (numbers.size() == 1) return language.amount(given.name, numbers[0]);
  return language.amount(given.name, language.vector(listed(numbers, 12)));
}

inline std::optional<GridSpan> span_of(const Value* ends) {
  if (ends == nullptr) return std::nullopt;
  if (!ends->is_numeric() || ends->size() != 2) refuse(*ends, "a start and a stop on the grid");
  return GridSpan{(*ends)[0], (*ends)[1]};
}

/// A list has one part for each group. Anything else serves them all, such as a record of columns.
inline bool has_parts(const Value& given) {
  const auto is_column = [](const Value& item) { return item.items.empty() && item.is_vector(); };
  if (given.type == Type::list) return !given.items.empty();
  return given.type == Type::record &&
         !std::all_of(given.items.begin(), given.items.end(), is_column);
}

inline std::vector<Value> parts_of(const Value& given, int most_axes) {
  std::vector<Value> parts = has_parts(given) ? given.items : std::vector{given};
  for (Value& part : parts) {
    part.name = given.name;
    make_curves(part, most_axes);
  }
  return parts;
}

/// Of an array of subjects by conditions by points: a row for each subject, with its conditions end
/// to end. A matrix stays as it is.
inline Matrix subjects_of(const Value& pilot) {
  if (pilot.pages == 1) return matrix_of(pilot);
  Matrix subjects(pilot.rows, pilot.columns * pilot.pages);
  for (Index k = 0; k < pilot.pages; ++k) {
    const Curves at_point = page_of(pilot, k);
    for (Index condition = 0; condition < pilot.columns; ++condition) {
      for (Index i = 0; i < pilot.rows; ++i) {
        subjects(i, condition * pilot.pages + k) = at_point(i, condition);
      }
    }
  }
  return subjects;
}

/// The arguments that `power` and `sample_size` share. It takes the rest for options.
class PlannedStudy {
 public:
  /// `sizes` is the argument n, if the function has it.
  PlannedStudy(Call& call, const Value* sizes, ProgressBar& bar) : call_(call) {
    if (sizes != nullptr && sizes->size() > 1) by_group_.push_back({"n", sizes->vector_labels()});
    scenario_.design = call.optional_as<PlannedDesign>("design").value_or(PlannedDesign::mean);
    read_sources();
    Vector grid = fwhm_ ? grid_of_effect() : shared_grid();
    read_effect(grid.size());
    const std::optional<bool> equal_var = read_analysis();
    read_simulation(bar);
    plan_.emplace(call.plan(std::move(grid)));
    scenario_.assumptions.equal_variances = pools(equal_var, *plan_);
    write_settings();
    if (has_pilots_) {
      fit_pilots();
    } else {
      make_gaussian_variations();
    }
  }

  const Scenario& scenario() const { return scenario_; }
  const Plan& plan() const { return *plan_; }
  const Naming& naming() const { return naming_; }
  std::optional<Index> samples() const { return samples_; }

 private:
  void read_sources() {
    const Value* const like = call_.optional("like");
    const Value* const covariance = call_.optional("covariance");
    fwhm_ = call_.optional_as<double>("fwhm");
    has_pilots_ = like != nullptr;
    const int choices = (has_pilots_ ? 1 : 0) + (covariance != nullptr ? 1 : 0) + (fwhm_ ? 1 : 0);
    if (choices != 1) {
      fail(ErrorCode::invalid_option, "say how curves vary with one of ", mark::option("like"),
           " (pilot curves), ", mark::option("covariance"), ", and ", mark::option("fwhm"),
           " (their smoothness, if the effect is Cohen's d)");
    }
    if (fwhm_) return;
    const Value& given = has_pilots_ ? *like : *covariance;
    sources_ = parts_of(given, /*most_axes=*/has_pilots_ ? 3 : 2);
    if (sources_.size() == 1) return;
    LabelsOf parts{given.name, {}};
    for (const Value& part : given.items) parts.labels.push_back(part.name);
    if (!by_group_.empty()) check_same_order("groups", by_group_[0], parts);
    by_group_.push_back(parts);
  }

  static Index points_of(const Value& source) {
    return source.pages > 1 ? source.pages : source.columns;
  }

  static LabelsOf point_labels(const Value& source) {
    return {source.name, source.pages > 1 ? source.page_labels : source.column_labels};
  }

  Vector shared_grid() {
    const Value& first = sources_[0];
    Vector grid = grid_of(call_, first, point_labels(first).labels, points_of(first));
    for (const Value& source : sources_) {
      check_length(points_of(source), grid.size(),
                   phrase({"each curve of ", mark::option(source.name)}));
      check_same_order("points", point_labels(first), point_labels(source));
    }
    return grid;
  }

  /// Without curves or a covariance, only an effect that is a curve says how many points there are.
  Vector grid_of_effect() {
    constexpr Index usual_points = 101;
    Value& effect = call_.required("effect");
    join_points(effect);
    if (!effect.is_vector()) return grid_of(call_, effect);
    const bool is_curve = scenario_.design != PlannedDesign::anova && effect.size() > 1;
    if (is_curve) return grid_of(call_, effect, effect.vector_labels(), effect.size());
    return grid_of(call_, effect, /*labels=*/{}, usual_points);
  }

  void read_effect(Index points) {
    Value& effect = call_.required("effect");
    join_points(effect);
    const Value* const cells = call_.optional("cells");
    const Texts between = names_in(call_, "between");
    const Texts within = names_in(call_, "within");
    const bool has_factors = !between.empty() || !within.empty();
    if (scenario_.design != PlannedDesign::anova) {
      if (cells != nullptr || has_factors) {
        fail(ErrorCode::invalid_option, "cells and their factors are for ",
             mark::choice("design", PlannedDesign::anova), "; leave them out");
      }
      scenario_.effect = curve_of(effect, points).transpose();
      return;
    }
    if ((cells != nullptr) != has_factors) {
      fail(ErrorCode::invalid_option, mark::option("cells"), " has the levels of each row of ",
           mark::option("effect"), ", and ", mark::option("between"), " and ",
           mark::option("within"), " name its columns; give them together");
    }
    const Matrix means = cell_means(effect, points);
    const Texts& labels = effect.is_vector() ? effect.vector_labels() : effect.row_labels;
    if (has_factors) {
      read_cells(means, labels, *cells, between, within);
    } else {
      read_cells(means, {}, table_of_groups(labels, means.rows()), {"group"}, {});
    }
  }

  /// `labels` are those of the rows of `means`.
  void read_cells(const Matrix& means, const Texts& labels, const Value& table,
                  const Texts& between, const Texts& within) {
    Texts names = between;
    names.insert(names.end(), within.begin(), within.end());
    check_one_role_each(names);
    const CrossedFactors groups(table, between, means.rows());
    const CrossedFactors conditions(table, within, means.rows());
    scenario_.effect = in_cell_order(means, groups, conditions);
    scenario_.between = groups.factors;
    scenario_.within = conditions.factors;
    check_same_order("cells", {"effect", labels}, {"cells", names_of_rows(groups, conditions)});
    for (const LabelsOf& parts : by_group_) groups.check_order_of(parts);
    for (const Value& source : sources_) {
      if (source.pages > 1) conditions.check_order_of({source.name, source.column_labels});
    }
  }

  /// A vector has one number for each cell, whose mean is then constant.
  static Matrix cell_means(const Value& effect, Index points) {
    if (!effect.is_vector()) return matrix_of(effect);
    const Vector levels = vector_of(effect);
    Matrix means(levels.size(), points);
    for (Index k = 0; k < points; ++k) means.col(k) = levels;
    return means;
  }

  /// Returns `equal_var`, which can only be judged beside the options.
  std::optional<bool> read_analysis() {
    const auto equal_var = told<bool>("equal_var");
    scenario_.correlation = told<double>("correlation");
    if (const Value* const given = call_.optional("sphericity")) {
      set_sphericity(*given, scenario_.assumptions);
      settings_.push_back(setting_text(*given, call_.language()));
    }
    scenario_.term = call_.optional_as<std::string>("term").value_or("");
    scenario_.stretch = span_of(call_.optional("stretch"));
    scenario_.detect_in = span_of(call_.optional("detect_in"));
    naming_ = naming_of(call_);
    return equal_var;
  }

  /// Reads an argument that the result's `settings` will repeat.
  template <class Wanted>
  std::optional<Wanted> told(const char* name) {
    const Value* const given = call_.optional(name);
    if (given == nullptr) return std::nullopt;
    const Wanted wanted = imported<Wanted>(*given);
    settings_.push_back(setting_text(*given, call_.language()));
    return wanted;
  }

  void read_simulation(ProgressBar& bar) {
    samples_ = call_.optional_as<Index>("n_samples");
    residuals_ = call_.optional_as<ResidualKind>("residuals");
    const auto seed = call_.optional_as<std::uint64_t>("rng");
    scenario_.seed = seed ? *seed : call_.language().fresh_seed();
    scenario_.workers = thread_count(call_.optional_as<Index>("workers").value_or(-1));
    scenario_.heartbeat = call_.heartbeat();
    scenario_.progress = [&bar](Index size, double done) {
      bar.draw(words({"simulating n = ", size}), done);
    };
  }

  void write_settings() {
    for (const Value& option : call_.rest().items) {
      const bool has_own_field = option.name == "confidence_level" ||
                                 option.name == "alternative" || option.name == "method";
      if (!has_own_field) settings_.push_back(setting_text(option, call_.language()));
    }
    scenario_.settings = join(settings_, ", ");
  }

  void fit_pilots() {
    std::vector<Matrix> pilots;
    pilots.reserve(sources_.size());
    for (const Value& source : sources_) pilots.push_back(subjects_of(source));
    if (scenario_.design == PlannedDesign::paired && pilots.size() == 2) {
      check_pairs(pilots[0], pilots[1]);
      check_curves_match(sources_[0], sources_[1]);
      pilots[0] -= pilots[1];
      pilots.pop_back();
    }
    for (const Matrix& curves : pilots) {
      Pilot pilot = checked_pilot(curves, scenario_, *plan_, residuals_);
      call_.warn(warnings(pilot));
      scenario_.variations.push_back(std::move(pilot.variation));
    }
  }

  void make_gaussian_variations() {
    if (residuals_ == ResidualKind::resampled) {
      fail(ErrorCode::invalid_option, fwhm_ ? "a smoothness" : "a covariance",
           " gives Gaussian curves only; to resample, give ", mark::option("like"));
    }
    if (fwhm_) scenario_.variations.push_back(variation_of_smoothness(*fwhm_, plan_->grid()));
    for (const Value& covariance : sources_) {
      scenario_.variations.push_back(variation_of_covariance(page_of(covariance)));
    }
  }

  Call& call_;
  std::vector<Value> sources_;      // The pilots or the covariances.
  std::vector<LabelsOf> by_group_;  // The arguments that have a part for each group.
  std::optional<double> fwhm_;      // In place of any source.
  bool has_pilots_ = false;
  std::optional<ResidualKind> residuals_;
  std::optional<Index> samples_;
  Texts settings_;
  Naming naming_;
  Scenario scenario_;
  std::optional<Plan> plan_;
};

inline Value call_power(Call& call) {
  const Value& n = call.required("n");
  const std::vector<Index> sizes = counts_of(n);
  ProgressBar bar(call);
  const PlannedStudy study(call, &n, bar);
  const Power power = simulate_power(study.scenario(), study.plan(), sizes, study.samples());
  call.warn(warnings(power));
  return power_value(power, study.naming(), call.language());
}

inline Value call_sample_size(Call& call) {
  const double target = call.optional_as<double>("power").value_or(0.8);
  const double ratio = call.optional_as<double>("ratio").value_or(1);
  ProgressBar bar(call);
  const PlannedStudy study(call, /*sizes=*/nullptr, bar);
  const SampleSize size =
      find_sample_size(study.scenario(), study.plan(), target, ratio, study.samples());
  call.warn(warnings(size));
  return sample_size_value(size, study.naming(), call.language());
}

}  // namespace fairband::detail::gateway
