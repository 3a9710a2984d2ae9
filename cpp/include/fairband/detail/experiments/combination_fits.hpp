// The estimates of many combinations of one experiment's means or slopes.
//
// A comparison of two groups takes the time of their subjects, however many other groups there are.
// Groups with their own variances are fitted without the others, and a pooled variance is found
// once for all comparisons. Only a covariate of the subjects makes each of them rest on all groups.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/experiments/combination.hpp"
#include "fairband/detail/experiments/fitted_subjects.hpp"

namespace fairband::detail {

class CombinationFits {
 public:
  /// It refers to the subjects and the options, which must outlive it.
  CombinationFits(const FittedSubjects& subjects, const Options& options, Assumptions assumptions)
      : subjects_(subjects), options_(options), assumptions_(assumptions) {}

  /// The weights are those of Experiment::band.
  Estimate estimate(const std::vector<Vector>& weights, Index component) {
    const Combination asked(subjects_.layout(), weights, component, subjects_.components());
    const Request request{asked.within(),
                          asked.between(assumptions_, "the band"),
                          {component, component + 1},
                          asked.design()};
    const Cells& between = subjects_.between();
    if (between.count() == 1 || !between.covariates().empty()) {
      return fit_all_cells(request, request.design);
    }
    return assumptions_.equal_variances ? with_pooled_variance(request) : fit_own_cells(request);
  }

 private:
  struct Request {
    Matrix within;
    Contrasts between;
    ComponentRange component;
    Design design;

    double weight(Index cell) const { return between.columns(cell, 0); }
  };

  Estimate fit(const Contrasts& contrast, const Responses& responses, Design design) const {
    Estimate estimate;
    ContrastFit(contrast, responses, options_).run(design, estimate);
    return estimate;
  }

  Estimate fit_all_cells(const Request& request, Design design) const {
    const Responses responses =
        subjects_.responses(request.within, request.component, &request.between.columns);
    return fit(request.between, responses, design);
  }

  static Rows cells_with_weight(const Request& request) {
    Rows cells;
    for (Index cell = 0; cell < request.between.cells.count(); ++cell) {
      if (request.weight(cell) != 0) cells.push_back(cell);
    }
    return cells;
  }

  /// The cells without weight become one cell without subjects. It keeps a single group on the same
  /// path as several, with its own variance.
  Estimate fit_own_cells(const Request& request) const {
    const Cells& all = subjects_.between();
    const Rows cells = cells_with_weight(request);
    if (size_of(cells) == all.count()) return fit_all_cells(request, request.design);

    std::vector<std::string> labels;
    Rows chosen, cell_of_chosen;
    Matrix weights = Matrix::Zero(size_of(cells) + 1, 1);
    for (Index i = 0; i < size_of(cells); ++i) {
      labels.push_back(all.label_of(cells[i]));
      weights(i, 0) = request.weight(cells[i]);
      const Rows& own = subjects_.in_cell(cells[i]);
      chosen.insert(chosen.end(), own.begin(), own.end());
      cell_of_chosen.resize(chosen.size(), i);
    }
    labels.emplace_back("other levels");
    const Cells part(labels, std::move(cell_of_chosen));
    return fit({part, weights, request.between.assumptions, request.between.name},
               subjects_.responses_of(chosen, request.within, request.component), request.design);
  }

  /// The pooled deviation, its df and the correlations depend on the responses alone. So the first
  /// combination of some responses is fitted in full, and the later ones take those from it.
  Estimate with_pooled_variance(const Request& request) {
    const Rows cells = cells_with_weight(request);
    const auto is_tested = [&](Index cell) { return subjects_.between().is_tested(cell); };
    if (!std::all_of(cells.begin(), cells.end(), is_tested)) {
      return fit_all_cells(request, request.design);
    }
    const double* const within = request.within.data();
    const ResponseKey key(request.component.first, {within, within + request.within.size()});
    auto known = pooled_.find(key);
    if (known == pooled_.end()) {
      known = pooled_.emplace(key, fit_all_cells(request, Design::mean)).first;
    }
    Estimate estimate = known->second;
    // The full fit says which cell has no subjects.
    if (!recombine(request, cells, estimate)) return fit_all_cells(request, request.design);
    estimate.design = request.design;
    if (request.design == Design::regression) estimate.deviation.setConstant(not_a_number);
    return estimate;
  }

  /// Gives a pooled estimate the value and the standard error of other weights. False if one of
  /// their cells has no subject at a point that has a value.
  bool recombine(const Request& request, const Rows& cells, Estimate& estimate) const {
    Vector values = Vector::Zero(estimate.size());
    Vector variances = values;  // in units of the pooled variance
    for (const Index cell : cells) {
      const Responses own =
          subjects_.responses_of(subjects_.in_cell(cell), request.within, request.component);
      const SubjectCurves& curves = own.curves[0];
      for (Index k = 0; k < estimate.size(); ++k) {
        double sum = 0, count = 0;
        for (Index i = 0; i < curves.cols(); ++i) {
          if (std::isnan(curves(k, i))) continue;
          sum += curves(k, i);
          count += 1;
        }
        values[k] += request.weight(cell) * sum / count;
        variances[k] += square(request.weight(cell)) / count;
      }
    }
    for (Index k = 0; k < estimate.size(); ++k) {
      if (std::isnan(estimate.value[k])) continue;
      if (std::isnan(values[k])) return false;
      estimate.value[k] = values[k];
      if (estimate.is_usable(k)) {
        estimate.standard_error[k] = estimate.deviation[k] * std::sqrt(variances[k]);
      }
    }
    return true;
  }

  /// A component, and the weights of a contrast within subjects.
  using ResponseKey = std::pair<Index, std::vector<double>>;

  const FittedSubjects& subjects_;
  const Options& options_;
  Assumptions assumptions_;
  std::map<ResponseKey, Estimate> pooled_;
};

}  // namespace fairband::detail
