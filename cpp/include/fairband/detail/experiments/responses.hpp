// What is compared between subjects: a few contrasts of each subject's own coefficients, such as
// the differences between its conditions, for each component of the curves.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/numerics/small_matrices.hpp"
#include "fairband/detail/rows.hpp"

namespace fairband::detail {

/// A row a point and a column a subject; NaN where that subject's curves do not determine it.
using SubjectCurves = Matrix;

/// Which subjects take part in a comparison. A subject is seen at a point if it has every response
/// there.
struct Attendance {
  Rows present;          ///< The subjects that are seen at some point.
  Rows left_out;         ///< The others.
  bool complete = true;  ///< Whether those present are seen at every point.
};

struct Responses {
  /// One for each response: all contrasts of the first component, then those of the next.
  std::vector<SubjectCurves> curves;
  /// For each response, the size of its largest term at each point, which sets its rounding.
  std::vector<Vector> sizes;
  Index contrasts = 0;    ///< How many responses each component has.
  double coarseness = 1;  ///< That of the data; see Curves::coarseness.

  /// `fits` has the curves of each coefficient, and `combinations` a column for each contrast. The
  /// responses get a column for each of the `chosen` subjects.
  void add_component(const std::vector<SubjectCurves>& fits, const Matrix& combinations,
                     const Rows& chosen) {
    contrasts = combinations.cols();
    for (Index c = 0; c < contrasts; ++c) {
      Matrix& sum = curves.emplace_back(Matrix::Zero(fits[0].rows(), size_of(chosen)));
      Vector& size = sizes.emplace_back(Vector::Zero(sum.rows()));
      for (Index coefficient = 0; coefficient < combinations.rows(); ++coefficient) {
        const double weight = combinations(coefficient, c);
        // A coefficient without weight must not pass on its NaN.
        if (weight != 0) add_term(weight, fits[coefficient], chosen, sum, size);
      }
    }
  }

  Index count() const { return size_of(curves); }
  Index points() const { return curves[0].rows(); }
  Index subjects() const { return curves[0].cols(); }

  bool seen(Index subject, Index k) const {
    for (const SubjectCurves& response : curves) {
      if (std::isnan(response(k, subject))) return false;
    }
    return true;
  }

  void leave_out(Index subject) {
    for (SubjectCurves& response : curves) column(response, subject) = not_a_number;
  }

  Attendance attendance() const {
    Attendance found;
    for (Index subject = 0; subject < subjects(); ++subject) {
      const Index count = points_seen(subject);
      if (count == 0) {
        found.left_out.push_back(subject);
        continue;
      }
      found.present.push_back(subject);
      if (count < points()) found.complete = false;
    }
    return found;
  }

 private:
  static void add_term(double weight, const SubjectCurves& fit, const Rows& chosen,
                       SubjectCurves& sum, Vector& size) {
    for (Index subject = 0; subject < sum.cols(); ++subject) {
      for (Index k = 0; k < sum.rows(); ++k) {
        const double term = weight * fit(k, chosen[subject]);
        sum(k, subject) += term;
        size[k] = std::max(size[k], std::abs(term));  // In this order, std::max passes over NaN.
      }
    }
  }

  Index points_seen(Index subject) const {
    // A sum of squares is the quickest test that there is no NaN at all.
    double squares = 0;
    for (const SubjectCurves& response : curves) {
      squares += sum_of_squares(&response(0, subject), points());
    }
    if (is_number(squares)) return points();
    Index found = 0;
    for (Index k = 0; k < points(); ++k) {
      if (seen(subject, k)) ++found;
    }
    return found;
  }
};

}  // namespace fairband::detail
