// The comparison of an experiment's subjects: contrasts between them, of their responses, at each
// point. Each point is fitted to the subjects that are seen there.
//
// A single contrast gives an estimate and its standard error. Several give the radius of RadiusLaw,
// with a standard error of 1.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/experiments/between_model.hpp"
#include "fairband/detail/experiments/box_adjustment.hpp"
#include "fairband/detail/experiments/hypothesis_checks.hpp"
#include "fairband/detail/experiments/pooled_cells.hpp"
#include "fairband/detail/experiments/residual_bases.hpp"
#include "fairband/detail/experiments/separate_cells.hpp"
#include "fairband/detail/experiments/separate_df.hpp"
#include "fairband/detail/laws/radius.hpp"
#include "fairband/detail/models/blocks.hpp"

namespace fairband::detail {

/// What is compared, apart from the responses themselves.
struct Contrasts {
  const Cells& cells;
  Matrix columns;  ///< A column for each contrast between subjects.
  /// Those that apply to these contrasts, with at most one form of sphericity. Either pools the
  /// contrasts within subjects, and the plain one also gives all cells one covariance.
  Assumptions assumptions;
  std::string name;  ///< What messages call them.

  bool is_stacked() const { return assumptions.sphericity || assumptions.adjust_sphericity; }
  bool keeps_cells_apart() const {
    return cells.count() > 1 && !assumptions.equal_variances && !assumptions.sphericity;
  }
};

class ContrastFit {
 public:
  /// It refers to its arguments, which must outlive it.
  ContrastFit(const Contrasts& contrasts, const Responses& responses, const Options& options)
      : cells_(contrasts.cells),
        responses_(responses),
        options_(options),
        name_(contrasts.name),
        hypothesis_{contrasts.columns.cols(), responses.count(),
                    contrasts.is_stacked() ? responses.contrasts : 1,
                    /*separate=*/contrasts.keeps_cells_apart() && !contrasts.is_stacked()},
        keeps_cells_apart_(contrasts.keeps_cells_apart()),
        shape_{real(hypothesis_.law_k()), real(hypothesis_.law_q())},
        attendance_(responses.attendance()),
        model_(cells_, contrasts.columns, responses.subjects()),
        pooled_cells_(hypothesis_, responses.subjects()),
        separate_cells_(hypothesis_, responses.subjects()),
        nil_scatters_(responses.count()) {
    if (contrasts.assumptions.adjust_sphericity) {
      adjustment_.emplace(hypothesis_, keeps_cells_apart_, responses.points());
    }
  }

  /// The k and q of the law. `run` may lower k.
  RadiusShape shape() const { return shape_; }

  /// Whether each cell keeps its own covariance.
  bool keeps_cells_apart() const { return keeps_cells_apart_; }

  /// The subjects that are seen at some point.
  const Rows& present() const { return attendance_.present; }

  /// The subjects that are seen at no point.
  const Rows& left_out() const { return attendance_.left_out; }

  /// The cell weights of all the other subjects. `run` finds them.
  const CellWeights& whole() const { return model_.first_cell_weights(); }

  /// At each usable point, the hypothesis' sum of squares over that plus the residuals'. Both are
  /// summed over the responses, whatever the test assumes of their covariance.
  const Vector& eta_squared() const { return eta_squared_; }

  void run(Design design, Estimate& estimate) {
    const HypothesisChecks checks(name_, hypothesis_, responses_, attendance_);
    checks.check_dimensions();
    const bool determined = model_.assign(attendance_.present);
    checks.check_model(cells_, whole(), keeps_cells_apart_, determined, residual_df());

    const bool dropped_points = fit(design, estimate);
    if (some(estimate.status, equal_to(usable))) return;
    const bool too_large = separate() && shape_.q > residual_df();
    checks.refuse_unusable(estimate, dropped_points || too_large);
  }

  /// The same for a rearrangement of responses that have passed `run`. It refuses nothing, and
  /// finds neither correlations nor eta squared.
  void run_rearranged(Estimate& estimate) {
    model_.assign(attendance_.present);
    is_rearranged_ = true;
    fit(Design::regression, estimate);
  }

 private:
  /// Whether the radius comes from the cells' own covariance matrices.
  bool separate() const { return hypothesis_.separate; }

  bool is_exact() const { return options_.method == Method::permutation; }

  /// Returns whether any point had to be dropped for lack of df.
  bool fit(Design design, Estimate& estimate) {
    estimate.reset(design, responses_.points());
    estimate.curves = subjects_that_count();
    eta_squared_.setConstant(estimate.size(), not_a_number);
    fit_blocks(estimate);
    if (separate()) {
      SeparateDf df(hypothesis_, whole(), points_);
      if (is_exact()) {
        df.set_own(estimate);
      } else {
        df.set(attendance_.complete, estimate);
      }
    }
    if (adjustment_) shape_.k = adjustment_->apply(estimate);
    return drop_points_without_df(estimate);
  }

  double residual_df() const { return real(model_.linear().df() * hypothesis_.stacked); }

  /// Every cell adds to a pooled covariance. Otherwise only those that the contrasts involve count.
  bool cell_counts(Index cell) const {
    return separate() ? whole().involves(cell) : whole().counts[cell] > 0;
  }

  Index subjects_that_count() const {
    double subjects = 0;
    for (Index g = 0; g < cells_.count(); ++g) {
      if (cell_counts(g)) subjects += whole().counts[g];
    }
    return static_cast<Index>(subjects);
  }

  /// Whether the model's subjects are enough for a point, in each cell and in all.
  bool has_enough_subjects() const {
    for (Index g = 0; g < cells_.count(); ++g) {
      const double needed = needed_count(options_, static_cast<Index>(whole().counts[g]));
      if (model_.cell_weights().counts[g] < needed && cell_counts(g)) return false;
    }
    return residual_df() >= hypothesis_.needed_df();
  }

  void fit_blocks(Estimate& estimate) {
    if (separate()) points_.resize(estimate.size());
    bool can_fit = true;  // The model starts as that of all the subjects, which passed its checks.
    const auto seen = [&](Index subject, Index k) { return responses_.seen(subject, k); };
    const auto use_block = [&](Index begin, Index end, const Rows& subjects, bool changed) {
      if (changed && subjects != model_.subjects()) {
        const bool determined = model_.assign(subjects);
        can_fit = determined && has_enough_subjects();
      }
      if (can_fit) {
        fit_block(begin, end, estimate);
        return;
      }
      for (Index k = begin; k < end; ++k) {
        estimate.value[k] = not_a_number;
        set_uncovered(estimate, k);
      }
    };
    each_block(estimate.size(), attendance_.present, attendance_.complete, seen, use_block);
  }

  /// A row for each subject of the model. The columns are the responses at the point `begin`, then
  /// those at the next point, and so on up to `end`.
  Matrix block_responses(Index begin, Index end) const {
    const Rows& subjects = model_.subjects();
    const Index q = hypothesis_.responses;
    Matrix values(size_of(subjects), (end - begin) * q);
    for (Index j = 0; j < q; ++j) {
      for (Index i = 0; i < values.rows(); ++i) {
        const double* const curve = &responses_.curves[j](0, subjects[i]);
        for (Index k = begin; k < end; ++k) values(i, (k - begin) * q + j) = curve[k];
      }
    }
    return values;
  }

  void fit_block(Index begin, Index end, Estimate& estimate) {
    const Index q = hypothesis_.responses;
    Matrix values = block_responses(begin, end);
    Matrix effects = cross_product(model_.weights(), values);
    model_.linear().remove_fit(values);
    for (Index k = begin; k < end; ++k) {
      const Index first_column = (k - begin) * q;
      const Columns residuals(&values(0, first_column), values.rows(), q);
      fit_point(k, &effects(0, first_column), residuals, estimate);
    }
  }

  /// `effects` holds the contrasts at point k, and is overwritten.
  void fit_point(Index k, double* effects, const Columns& residuals, Estimate& estimate) {
    const bool single = hypothesis_.size() == 1;
    estimate.value[k] = single ? model_.first_length() * effects[0] : not_a_number;
    if (!is_rearranged_) {
      const double explained = sum_of_squares(effects, hypothesis_.size());
      eta_squared_[k] =
          explained / (explained + sum_of_squares(residuals.data(), residuals.size()));
    }
    const std::optional<PointStatistic> statistic = test_point(k, effects, residuals);
    if (!statistic || std::isnan(statistic->radius)) {
      set_point(estimate, k, /*covered=*/true, /*variance=*/0, residual_df());
      return;
    }
    double variance = 1;
    if (single) {
      variance = square(model_.first_length() * statistic->error);
      // A slope, and the test of an effect, have no Cohen's d.
      if (estimate.design != Design::regression) estimate.deviation[k] = statistic->deviation;
    } else {
      estimate.value[k] = statistic->radius;
    }
    set_point(estimate, k, /*covered=*/true, variance, residual_df());
    if (!is_rearranged_) bases_.correlate(k, estimate);
    if (adjustment_) adjustment_->add_point(k, model_, residuals);
  }

  std::optional<PointStatistic> test_point(Index k, double* effects, const Columns& residuals) {
    for (Index j = 0; j < hypothesis_.responses; ++j) {
      nil_scatters_[j] = model_.linear().nil_scatter(responses_.sizes[j][k], responses_.coarseness);
    }
    if (!separate()) {
      return pooled_cells_.test(model_.subjects(), residuals, nil_scatters_, residual_df(), effects,
                                bases_.at(k));
    }
    points_[k].weights = &model_.cell_weights();
    return separate_cells_.test(model_, residuals, nil_scatters_, effects, points_[k].covariances,
                                bases_.at(k));
  }

  /// At a df of q the crossing rate would not fall with the height, so a point needs half a df
  /// more. A permutation test needs no rate, but only an F that has half a df. Returns whether any
  /// point had less.
  bool drop_points_without_df(Estimate& estimate) const {
    const double needed = is_exact() ? shape_.q - 0.5 : shape_.q + 0.5;
    bool dropped = false;
    for (Index k = 0; k < estimate.size(); ++k) {
      if (estimate.is_usable(k) && estimate.local_df[k] < needed) {
        set_uncovered(estimate, k);
        dropped = true;
      }
    }
    return dropped;
  }

  const Cells& cells_;
  const Responses& responses_;
  const Options& options_;
  const std::string& name_;
  Hypothesis hypothesis_;
  bool keeps_cells_apart_;
  RadiusShape shape_;
  Attendance attendance_;

  BetweenModel model_;  // of the subjects that cover the current block
  PooledCells pooled_cells_;
  SeparateCells separate_cells_;
  Vector nil_scatters_;  // the scatter that counts as none, for each response at the current point
  bool is_rearranged_ = false;
  Vector eta_squared_;
  ResidualBases bases_;
  std::optional<BoxAdjustment> adjustment_;
  std::vector<CellsAtPoint> points_;  // kept for the df of separate covariances
};

}  // namespace fairband::detail
