// The cells of some crossed factors, and the covariates that go with them. An experiment has one
// such set within subjects, whose units are the curves, and one between them, whose units are the
// subjects. Its model has a coefficient for each cell's mean, and then one for each slope.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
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

/// Cells are numbered so that the level of the last factor changes fastest.
class Cells {
 public:
  /// A factor or a covariate.
  struct Member {
    std::string name;
    Index bit;                        ///< Its place in a Term.
    std::vector<std::string> levels;  ///< A covariate has none.

    Term term() const { return Term{1} << bit; }
  };

  explicit Cells(Index units = 0) : cell_of_(static_cast<std::size_t>(units), 0) {}

  /// `codes` has the level of each unit. Refuses a cell that no unit is in, and calls a unit `unit`
  /// when it does.
  void add_factor(const Factor& factor, Index bit, const std::vector<Index>& codes,
                  const char* unit) {
    const Index levels = size_of(factor.levels);
    if (count_ * levels > max_cells) {
      fail(ErrorCode::invalid_option, "with ", factor.name, " the factors have ", count_ * levels,
           " combinations, past the limit of ", max_cells, "; merge levels, or leave a factor out");
    }
    for (std::size_t i = 0; i < codes.size(); ++i) cell_of_[i] = cell_of_[i] * levels + codes[i];
    count_ *= levels;
    factors_.push_back({factor.name, bit, factor.levels});
    check_filled(unit);
  }

  void add_covariate(const std::string& name, Index bit, const Vector& centred) {
    covariates_.push_back({name, bit, {}});
    covariate_values_.push_back(centred);
  }

  Index count() const { return count_; }
  Index coefficients() const { return count_ + size_of(covariates_); }
  Index cell_of(Index unit) const { return cell_of_[unit]; }
  const std::vector<Member>& factors() const { return factors_; }
  const std::vector<Member>& covariates() const { return covariates_; }

  /// The rows of the design matrix for some units.
  Matrix design(const Rows& units) const {
    Matrix matrix = Matrix::Zero(size_of(units), coefficients());
    for (Index i = 0; i < matrix.rows(); ++i) {
      matrix(i, cell_of(units[i])) = 1;
      for (Index c = 0; c < size_of(covariates_); ++c) {
        matrix(i, count_ + c) = covariate_values_[c][units[i]];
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
      label += factor.name + "=" + factor.levels[cell / stride % levels];
    }
    return label;
  }

  /// What these variables can add to a term: any set of the factors, or one covariate alone.
  std::vector<Term> terms() const {
    std::vector<Term> all = {0};
    for (const Member& factor : factors_) {
      const std::size_t without_it = all.size();
      for (std::size_t i = 0; i < without_it; ++i) all.push_back(all[i] | factor.term());
    }
    for (const Member& covariate : covariates_) all.push_back(covariate.term());
    return all;
  }

  /// Whether any of these variables is in the term.
  bool has_part_in(Term term) const {
    const auto is_in_term = [&](const Member& member) { return (term & member.term()) != 0; };
    return std::any_of(factors_.begin(), factors_.end(), is_in_term) ||
           std::any_of(covariates_.begin(), covariates_.end(), is_in_term);
  }

  /// The number of levels of each of these factors that is in the term.
  Rows level_counts(Term term) const {
    Rows counts;
    for (const Member& factor : factors_) {
      if ((term & factor.term()) != 0) counts.push_back(size_of(factor.levels));
    }
    return counts;
  }

  /// Combinations of the coefficients, one a column. For a factor, `weights_of(member)` gives a
  /// matrix with a row for each level and a column for each combination of them, or an empty one to
  /// average the levels, unweighted. For a covariate, any matrix that is not empty picks its slope,
  /// and the factors then do not count.
  template <class WeightsOf>
  Matrix contrasts(WeightsOf&& weights_of) const {
    Matrix combinations = Matrix::Zero(coefficients(), 1);
    for (Index c = 0; c < size_of(covariates_); ++c) {
      if (weights_of(covariates_[c]).size() == 0) continue;
      combinations(count_ + c, 0) = 1;
      return combinations;
    }
    std::fill_n(combinations.data(), count_, 1.0);
    Index stride = count_;
    for (const Member& factor : factors_) {
      const Index levels = size_of(factor.levels);
      Matrix weights = weights_of(factor);
      if (weights.size() == 0) weights.setConstant(levels, 1, 1 / real(levels));
      stride /= levels;
      combinations = crossed(combinations, weights, stride);
    }
    return combinations;
  }

  /// The contrasts that test a term. They are orthogonal, and all of one length.
  Matrix contrasts_of(Term term) const {
    return contrasts([&](const Member& member) -> Matrix {
      if ((term & member.term()) == 0) return {};
      if (member.levels.empty()) return Matrix::Ones(1, 1);
      return helmert_contrasts(size_of(member.levels));
    });
  }

 private:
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

  /// Refuses the factor that was added last, if it leaves a cell empty.
  void check_filled(const char* unit) const {
    std::vector<bool> filled(count_);
    for (const Index cell : cell_of_) filled[cell] = true;
    const Index first_empty = std::find(filled.begin(), filled.end(), false) - filled.begin();
    if (first_empty == count_) return;

    // If crossing fills no more cells than the finer side has alone, that side determines the
    // other.
    const Member& factor = factors_.back();
    const Index levels = size_of(factor.levels);
    const Index cells_before = count_ / levels;
    const Index filled_cells = std::count(filled.begin(), filled.end(), true);
    if (cells_before > 1 && filled_cells == std::max(cells_before, levels)) {
      fail(ErrorCode::not_estimable, factor.name, " is confounded with ", earlier_names(),
           ": one determines the other, so their effects cannot be told apart; leave one out");
    }
    fail(ErrorCode::not_estimable, "no ", unit, " has ", label_of(first_empty),
         "; every combination of levels needs one, so drop a level, or join the factors into one");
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
};

}  // namespace fairband::detail
