// The cells of some crossed factors, and the covariates that go with them. An experiment has one
// such set within subjects, whose units are the curves, and one between them, whose units are the
// subjects. Its model has a coefficient for each cell's mean. Then each covariate has one for its
// slope, or with separate slopes one for each cell.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/rows.hpp"
#include "fairband/error.hpp"
#include "fairband/variables.hpp"

namespace fairband::detail {

/// Column c sets the mean of the first c + 1 levels against the next level. The columns are
/// orthonormal.
inline Matrix helmert_contrasts(Index levels) {
  Matrix contrasts = Matrix::Zero(levels, levels - 1);
  for (Index c = 0; c < contrasts.cols(); ++c) {
    const double length = std::sqrt(real((c + 1) * (c + 2)));
    for (Index level = 0; level <= c; ++level) contrasts(level, c) = 1 / length;
    contrasts(c + 1, c) = -real(c + 1) / length;
  }
  return contrasts;
}

struct FactorLevel {
  Index bit;  ///< The factor's place in a Term.
  Index level;
};

/// Cells are numbered so that the level of the last factor changes fastest.
class Cells {
 public:
  /// A factor or a covariate.
  struct Member {
    std::string name;
    Index bit;                        ///< Its place in a Term.
    std::vector<std::string> levels;  ///< A covariate has none.
    /// The levels that effects and averages span: all but those that were set aside.
    Rows tested;

    Term term() const { return Term{1} << bit; }
  };

  explicit Cells(Index units = 0, Slopes slopes = Slopes::common)
      : cell_of_(static_cast<std::size_t>(units), 0), slopes_(slopes) {}

  /// Cells that go by their labels, as the levels of one factor without a name.
  Cells(const std::vector<std::string>& labels, Rows cell_of_unit)
      : factors_{{"", 0, labels, first_rows(size_of(labels))}},
        cell_of_(std::move(cell_of_unit)),
        count_(size_of(labels)) {}

  /// `codes` has the level of each unit. Factors come before covariates.
  void add_factor(const Factor& factor, Index bit, const std::vector<Index>& codes) {
    const Index levels = size_of(factor.levels);
    if (count_ * levels > max_cells) {
      fail(ErrorCode::invalid_option, "with ", factor.name, " the factors have ", count_ * levels,
           " combinations, past the limit of ", max_cells, "; merge levels, or leave a factor out");
    }
    for (std::size_t i = 0; i < codes.size(); ++i) cell_of_[i] = cell_of_[i] * levels + codes[i];
    count_ *= levels;
    factors_.push_back({factor.name, bit, factor.levels, first_rows(levels)});
    const Index filled_before = filled_;
    filled_ = count_filled();
    check_not_confounded(filled_before);
  }

  void add_covariate(const std::string& name, Index bit, const Vector& centred) {
    covariates_.push_back({name, bit, {}, {}});
    covariate_values_.push_back(centred);
    check_number_of_slopes();
  }

  /// Leaves a level out of all effects and averages, if its factor is one of these.
  void set_aside(FactorLevel rare) {
    for (Member& factor : factors_) {
      if (factor.bit != rare.bit) continue;
      factor.tested.erase(std::find(factor.tested.begin(), factor.tested.end(), rare.level));
    }
  }

  Cells with_separate_slopes() const {
    Cells other = *this;
    other.slopes_ = Slopes::separate;
    other.check_number_of_slopes();
    return other;
  }

  Index count() const { return count_; }
  Index coefficients() const { return count_ + size_of(covariates_) * slopes_per_covariate(); }
  Index cell_of(Index unit) const { return cell_of_[unit]; }
  const std::vector<Member>& factors() const { return factors_; }
  const std::vector<Member>& covariates() const { return covariates_; }
  bool has_separate_slopes() const { return slopes_ == Slopes::separate; }

  /// The centred value of a covariate, which is given by its position among these.
  double value_of(Index covariate, Index unit) const { return covariate_values_[covariate][unit]; }

  /// The coefficient that is a covariate's slope in a cell.
  Index slope_of(Index covariate, Index cell) const {
    return count_ + covariate * slopes_per_covariate() + (has_separate_slopes() ? cell : 0);
  }

  /// The number of coefficients if those of cells without any unit are not counted.
  Index coefficients_with_units() const {
    return filled_ + size_of(covariates_) * (has_separate_slopes() ? filled_ : 1);
  }

  /// Whether none of the cell's levels was set aside.
  bool is_tested(Index cell) const {
    Index stride = count_;
    for (const Member& factor : factors_) {
      const Index levels = size_of(factor.levels);
      stride /= levels;
      const Index level = cell / stride % levels;
      if (!std::binary_search(factor.tested.begin(), factor.tested.end(), level)) return false;
    }
    return true;
  }

  Rows tested_cells() const {
    Rows cells;
    for (Index cell = 0; cell < count_; ++cell) {
      if (is_tested(cell)) cells.push_back(cell);
    }
    return cells;
  }

  /// The rows of the design matrix for some units.
  Matrix design(const Rows& units) const {
    Matrix matrix = Matrix::Zero(size_of(units), coefficients());
    for (Index i = 0; i < matrix.rows(); ++i) {
      const Index cell = cell_of(units[i]);
      matrix(i, cell) = 1;
      for (Index c = 0; c < size_of(covariates_); ++c) {
        matrix(i, slope_of(c, cell)) = value_of(c, units[i]);
      }
    }
    return matrix;
  }

  /// A cell in the user's words, such as "group=patient, sex=F".
  std::string label_of(Index cell) const {
    std::string label;
    Index stride = count_;
    for (const Member& factor : factors_) {
      const Index levels = size_of(factor.levels);
      stride /= levels;
      if (!label.empty()) label += ", ";
      if (!factor.name.empty()) label += factor.name + "=";
      label += factor.levels[cell / stride % levels];
    }
    return label;
  }

  /// What these variables can add to a term: any set of the factors, or one covariate. With
  /// separate slopes, a covariate goes with any set of the factors too.
  std::vector<Term> terms() const {
    std::vector<Term> all = {0};
    for (const Member& factor : factors_) {
      const std::size_t without_it = all.size();
      for (std::size_t i = 0; i < without_it; ++i) all.push_back(all[i] | factor.term());
    }
    const std::size_t partners = has_separate_slopes() ? all.size() : 1;
    for (const Member& covariate : covariates_) {
      for (std::size_t i = 0; i < partners; ++i) all.push_back(all[i] | covariate.term());
    }
    return all;
  }

  /// Whether any of these variables is in the term.
  bool has_part_in(Term term) const {
    const auto is_in_term = [&](const Member& member) { return (term & member.term()) != 0; };
    return std::any_of(factors_.begin(), factors_.end(), is_in_term) ||
           std::any_of(covariates_.begin(), covariates_.end(), is_in_term);
  }

  /// The number of tested levels of each of these factors that is in the term.
  Rows level_counts(Term term) const {
    Rows counts;
    for (const Member& factor : factors_) {
      if ((term & factor.term()) != 0) counts.push_back(size_of(factor.tested));
    }
    return counts;
  }

  /// Combinations of the coefficients, one a column. For a factor, `weights_of(member)` gives a
  /// matrix with a row for each level and a column for each combination of them, or an empty one to
  /// average the tested levels, unweighted. For a covariate, any matrix that is not empty picks its
  /// slopes in place of the means. The factors do not count for a common slope.
  template <class WeightsOf>
  Matrix contrasts(WeightsOf&& weights_of) const {
    for (Index c = 0; c < size_of(covariates_); ++c) {
      if (weights_of(covariates_[c]).size() == 0) continue;
      const Matrix weights = has_separate_slopes() ? cell_weights(weights_of) : Matrix::Ones(1, 1);
      return on_coefficients(slope_of(c, 0), weights);
    }
    return on_coefficients(0, cell_weights(weights_of));
  }

  /// The contrasts that test a term. They are orthogonal, and all of one length.
  Matrix contrasts_of(Term term) const {
    return contrasts([&](const Member& member) -> Matrix {
      if ((term & member.term()) == 0) return {};
      if (member.levels.empty()) return Matrix::Ones(1, 1);
      return placed(helmert_contrasts(size_of(member.tested)), member.tested,
                    size_of(member.levels));
    });
  }

  /// The contrasts that test whether a covariate's separate slopes are all the same.
  Matrix differences_of_slopes(Index covariate) const {
    const Rows cells = tested_cells();
    return on_coefficients(slope_of(covariate, 0),
                           placed(helmert_contrasts(size_of(cells)), cells, count_));
  }

 private:
  Index slopes_per_covariate() const { return has_separate_slopes() ? count_ : 1; }

  /// Puts the rows of `weights` at some `places` among so many rows of zeros.
  static Matrix placed(const Matrix& weights, const Rows& places, Index rows) {
    Matrix all = Matrix::Zero(rows, weights.cols());
    for (Index c = 0; c < weights.cols(); ++c) {
      for (Index i = 0; i < weights.rows(); ++i) all(places[i], c) = weights(i, c);
    }
    return all;
  }

  /// Applies the weights to the coefficients from `first` on.
  Matrix on_coefficients(Index first, const Matrix& weights) const {
    Rows places = first_rows(weights.rows());
    for (Index& place : places) place += first;
    return placed(weights, places, coefficients());
  }

  /// A row for each cell, with the products of its levels' weights.
  template <class WeightsOf>
  Matrix cell_weights(WeightsOf& weights_of) const {
    Matrix combinations = Matrix::Ones(count_, 1);
    Index stride = count_;
    for (const Member& factor : factors_) {
      const Index levels = size_of(factor.levels);
      Matrix weights = weights_of(factor);
      if (weights.size() == 0) {
        const Index tested = size_of(factor.tested);
        weights = placed(Matrix::Constant(tested, 1, 1 / real(tested)), factor.tested, levels);
      }
      stride /= levels;
      combinations = crossed(combinations, weights, stride);
    }
    return combinations;
  }

  /// Multiplies each of the combinations by each column of a factor's weights. The factor's level
  /// changes every `stride` cells.
  static Matrix crossed(const Matrix& combinations, const Matrix& weights, Index stride) {
    Matrix result(combinations.rows(), combinations.cols() * weights.cols());
    for (Index old = 0; old < combinations.cols(); ++old) {
      for (Index own = 0; own < weights.cols(); ++own) {
        for (Index row = 0; row < result.rows(); ++row) {
          const Index level = row / stride % weights.rows();
          result(row, old * weights.cols() + own) = combinations(row, old) * weights(level, own);
        }
      }
    }
    return result;
  }

  Index count_filled() const {
    std::vector<bool> has_unit(count_);
    for (const Index cell : cell_of_) has_unit[cell] = true;
    return std::count(has_unit.begin(), has_unit.end(), true);
  }

  /// Refuses the factor that was added last if crossing it with the others fills no more cells than
  /// the finer side has alone, since that side then determines the other.
  void check_not_confounded(Index filled_before) const {
    const Member& factor = factors_.back();
    if (filled_before == 1 || filled_ > std::max(filled_before, size_of(factor.levels))) return;
    fail(ErrorCode::not_estimable, factor.name, " is confounded with ", earlier_names(),
         ": one determines the other, so their effects cannot be told apart; leave one out");
  }

  void check_number_of_slopes() const {
    if (coefficients() - count_ <= max_cells) return;
    fail(ErrorCode::invalid_option, mark::choice("slopes", Slopes::separate), " gives ",
         coefficients() - count_, " slopes, past the limit of ", max_cells,
         "; leave a factor or a covariate out");
  }

  /// The names of all factors but the last, joined by "and".
  std::string earlier_names() const {
    std::string names;
    for (std::size_t i = 0; i + 1 < factors_.size(); ++i) {
      if (!names.empty()) names += " and ";
      names += factors_[i].name;
    }
    return names;
  }

  std::vector<Member> factors_, covariates_;
  std::vector<Vector> covariate_values_;  // centred, with a value for each unit
  std::vector<Index> cell_of_;            // of each unit
  Index count_ = 1;
  Index filled_ = 1;  // the number of cells that have a unit
  Slopes slopes_ = Slopes::common;
};

}  // namespace fairband::detail
