// The responses of an experiment under the rearrangements that its null allows.
//
// What moves are the residuals of the model without the effect (Freedman and Lane 1983). With one
// factor and nothing else, those are the responses less a constant, and the test is exact. Holes
// move with their subjects.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "fairband/detail/draws/exact_draws.hpp"
#include "fairband/detail/experiments/contrast_fit.hpp"

namespace fairband::detail {

/// The design of the model in which the contrasts are 0. Its columns are dependent.
inline Matrix design_without(const Contrasts& contrasts, Index subjects) {
  Matrix directions = contrasts.columns;
  Matrix lengths;
  orthonormalise(Columns(directions.data(), directions.rows(), directions.cols()),
                 Vector::Zero(directions.cols()), lengths);
  Matrix design = contrasts.cells.design(first_rows(subjects));
  const Matrix by_subject = design.transpose();
  const Matrix removal = -directions.transpose();
  add_cross_product(cross_product(directions, by_subject), removal, design);
  // A column that the contrasts take away wholly must not keep their rounding.
  for (Index c = 0; c < design.cols(); ++c) {
    if (sum_of_squares(&removal(0, c), removal.rows()) > 1 - dependence) column(design, c) = 0;
  }
  return design;
}

/// Replaces the responses with their residuals under a design. Each point is fitted to the subjects
/// that are seen there.
inline Responses residuals_under(const Matrix& design, Responses responses) {
  const Attendance attendance = responses.attendance();
  const auto seen = [&](Index subject, Index k) { return responses.seen(subject, k); };
  LinearModel model;
  const auto fit_block = [&](Index begin, Index end, const Rows& subjects, bool changed) {
    if (subjects.empty()) return;
    if (changed) model.assign(design, subjects);
    Matrix values(size_of(subjects), end - begin);
    for (SubjectCurves& curves : responses.curves) {
      for (Index i = 0; i < values.rows(); ++i) {
        for (Index k = begin; k < end; ++k) values(i, k - begin) = curves(k, subjects[i]);
      }
      model.remove_fit(values);
      for (Index i = 0; i < values.rows(); ++i) {
        for (Index k = begin; k < end; ++k) curves(k, subjects[i]) = values(i, k - begin);
      }
    }
  };
  each_block(responses.points(), attendance.present, attendance.complete, seen, fit_block);
  return responses;
}

/// Moves subjects among the rows of the design between subjects. Equal rows are one place with room
/// for several, so that orders within a group are not drawn as if they differed.
class SubjectMoves {
 public:
  SubjectMoves(const Cells& cells, Rows present) : subjects_(std::move(present)) {
    const Index covariates = size_of(cells.covariates());
    const auto comes_before = [&](Index a, Index b) {
      if (cells.cell_of(a) != cells.cell_of(b)) return cells.cell_of(a) < cells.cell_of(b);
      for (Index c = 0; c < covariates; ++c) {
        const double of_a = cells.value_of(c, a), of_b = cells.value_of(c, b);
        if (of_a != of_b) return of_a < of_b;
      }
      return false;
    };
    // Ties keep their order, so that a seed gives the same draws with every library's sort.
    std::sort(subjects_.begin(), subjects_.end(), [&](Index a, Index b) {
      return comes_before(a, b) || (a < b && !comes_before(b, a));
    });
    for (Index i = 0; i < size_of(subjects_); ++i) {
      if (i == 0 || comes_before(subjects_[i - 1], subjects_[i])) starts_.push_back(i);
      places_.push_back(size_of(starts_) - 1);
    }
    is_one_way_ = cells.factors().size() == 1 && covariates == 0;
  }

  /// The lists that the scheme shuffles.
  std::vector<Rows> lists() const { return {places_}; }

  /// In a one-way design, groups of one size can swap their names without changing the statistic.
  Orbit orbit() const {
    Rows sizes(starts_.size());
    for (const Index place : places_) ++sizes[place];
    double copies = 1;
    for (auto size = sizes.begin(); is_one_way_ && size != sizes.end(); ++size) {
      copies *= real(std::count(sizes.begin(), size + 1, *size));
    }
    return {Shuffles::count(places_), copies};
  }

  void apply(const Index* places, const Responses& from, Responses& to) const {
    Rows next_free = starts_;
    for (Index i = 0; i < size_of(subjects_); ++i) {
      const Index target = subjects_[next_free[places[i]]++];
      for (Index j = 0; j < from.count(); ++j) {
        column(to.curves[j], target) = column(from.curves[j], subjects_[i]);
      }
    }
  }

 private:
  Rows subjects_;  // sorted by their rows of the design
  Rows places_;    // the place of each of those
  Rows starts_;    // where each place starts among them
  bool is_one_way_ = false;
};

/// Reorders each subject's levels of some within factors. That turns its Helmert contrasts by an
/// orthogonal matrix. For two levels it flips their sign, as it does for a slope or a mean.
class LevelMoves {
 public:
  /// `levels` counts those of each factor of the effect, in their order.
  LevelMoves(const Rows& levels, Rows present) : subjects_(std::move(present)) {
    // One flip of sign serves all factors of two levels.
    if (levels.empty() || std::count(levels.begin(), levels.end(), 2) > 0) {
      contrasts_.push_back(helmert_contrasts(2));
    }
    for (const Index count : levels) {
      if (count > 2) contrasts_.push_back(helmert_contrasts(count));
    }
  }

  std::vector<Rows> lists() const {
    std::vector<Rows> all;
    for (std::size_t i = 0; i < subjects_.size(); ++i) {
      for (const Matrix& factor : contrasts_) all.push_back(first_rows(factor.rows()));
    }
    return all;
  }

  /// One new order for all subjects leaves the statistic as it is.
  Orbit orbit() const {
    double orders = 1;
    for (const Matrix& factor : contrasts_) orders *= Shuffles::count(first_rows(factor.rows()));
    return {std::min(std::pow(orders, real(size_of(subjects_))), countless), orders};
  }

  void apply(const Index* orders, const Responses& from, Responses& to) const {
    for (const Index subject : subjects_) {
      Matrix turn = Matrix::Ones(1, 1);
      for (const Matrix& factor : contrasts_) {
        turn = kronecker(turn, turn_of(factor, orders));
        orders += factor.rows();
      }
      for (Index j = 0; j < from.count(); ++j) {
        const Index first_of_component = j - j % from.contrasts;
        column(to.curves[j], subject) = 0;
        for (Index c = 0; c < from.contrasts; ++c) {
          add_multiple(turn(j % from.contrasts, c),
                       &from.curves[first_of_component + c](0, subject), &to.curves[j](0, subject),
                       from.points());
        }
      }
    }
  }

 private:
  /// What a new order of one factor's levels does to its contrasts.
  static Matrix turn_of(const Matrix& contrasts, const Index* order) {
    Matrix reordered(contrasts.rows(), contrasts.cols());
    for (Index c = 0; c < contrasts.cols(); ++c) {
      for (Index i = 0; i < contrasts.rows(); ++i) reordered(i, c) = contrasts(order[i], c);
    }
    return cross_product(contrasts, reordered);
  }

  /// Of two square matrices. The index of `inner` varies fastest, as in Cells::contrasts.
  static Matrix kronecker(const Matrix& outer, const Matrix& inner) {
    const Index size = inner.rows();
    Matrix product(outer.rows() * size, outer.rows() * size);
    for (Index j = 0; j < product.cols(); ++j) {
      for (Index i = 0; i < product.rows(); ++i) {
        product(i, j) = outer(i / size, j / size) * inner(i % size, j % size);
      }
    }
    return product;
  }

  Rows subjects_;
  std::vector<Matrix> contrasts_;  // of each factor that is reordered
};

}  // namespace fairband::detail
