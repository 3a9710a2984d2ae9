// Curves that end early for a reason. If tumours are followed until they pass a size, the mean of
// those that remain is too low.
//
// The last value of each curve that ends early is standardised by the mean and the standard
// deviation at its point. If curves end at random, the sum of k such scores has a variance of at
// most about k.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/detail/rows.hpp"
#include "fairband/doubts.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

/// A sum beyond this many of its standard deviations is a sign. bench/dropout.py measures how often
/// that happens when curves end at random, and when they end for their size.
inline constexpr double evident_dropout = 2.5;

/// A last value is scored only at a point that so many curves cover.
inline constexpr double fewest_to_score = 5;

/// The scores of the curves that end early.
struct EarlyEnds {
  double sum = 0;
  Index count = 0;
  Index first_end = -1;  ///< The first point at which a curve ends, scored or not; -1 if none does.

  void add_end(Index point) { first_end = first_end < 0 ? point : std::min(first_end, point); }

  void add_score(double score) {
    sum += score;
    ++count;
  }

  void merge(const EarlyEnds& other) {
    sum += other.sum;
    count += other.count;
    if (other.first_end >= 0) add_end(other.first_end);
  }

  bool is_evident() const { return square(sum) > square(evident_dropout) * real(count); }
};

/// The last point at which any curve is seen. A curve ends early if it ends before that.
inline Index last_seen_point(const Moments& moments) {
  Index k = moments.points() - 1;
  while (k > 0 && moments.count(k) == 0) --k;
  return k;
}

inline bool some_end_early(const Moments& moments) {
  return moments.count(last_seen_point(moments)) < real(moments.curves());
}

/// Calls `use(row, k, score)` for each curve that ends early, at point k. The score is NaN if that
/// point has too few curves or no spread. `curves(row, k)` gives the values that `moments` are of.
template <class Table, class Use>
void each_early_end(const Table& curves, const Moments& moments, Use&& use) {
  if (!some_end_early(moments)) return;
  const Index end = last_seen_point(moments);
  for (Index row = 0; row < moments.curves() + moments.empty(); ++row) {
    Index k = end;
    while (k >= 0 && std::isnan(curves(row, k))) --k;
    if (k < 0 || k == end) continue;
    double score = not_a_number;
    if (moments.count(k) >= fewest_to_score && moments.scatter(k) > 0) {
      const double deviation = std::sqrt(moments.scatter(k) / (moments.count(k) - 1));
      score = (curves(row, k) - moments.mean(k)) / deviation;
    }
    use(row, k, score);
  }
}

template <class Table>
EarlyEnds early_ends(const Table& curves, const Moments& moments) {
  EarlyEnds ends;
  each_early_end(curves, moments, [&](Index /*row*/, Index k, double score) {
    ends.add_end(k);
    if (is_number(score)) ends.add_score(score);
  });
  return ends;
}

/// Records the doubt if `ends` give cause. `all` has the ends of all curves in the analysis.
inline void doubt_dropout(const EarlyEnds& ends, const EarlyEnds& all, Dropout& dropout) {
  if (dropout.is_evident || !ends.is_evident()) return;
  dropout = {true, ends.sum > 0, all.first_end};
}

inline void find_dropout(const Curves& x, const Moments& moments, Doubts& doubts) {
  const EarlyEnds ends = early_ends(x, moments);
  doubt_dropout(ends, ends, doubts.dropout);
}

/// Two groups are judged together, which finds a reason that both share, and each by itself.
inline void find_dropout(const Curves& x, const Moments& of_x, const Curves& y, const Moments& of_y,
                         Doubts& doubts) {
  const EarlyEnds first = early_ends(x, of_x);
  const EarlyEnds second = early_ends(y, of_y);
  EarlyEnds both = first;
  both.merge(second);
  for (const EarlyEnds& ends : {both, first, second}) doubt_dropout(ends, both, doubts.dropout);
}

/// A pair may end for its difference, or for the size of one of its curves. `spare` is working
/// memory.
inline void find_dropout_of_pairs(const Curves& x, const Curves& y, const Moments& differences,
                                  Moments& spare, Doubts& doubts) {
  if (!some_end_early(differences)) return;
  const EarlyEnds pairs = early_ends(PairedDifferences{x, y, x.rows(), x.cols()}, differences);
  for (const Curves* sample : {&x, &y}) {
    spare.assign(*sample);
    doubt_dropout(early_ends(*sample, spare), pairs, doubts.dropout);
  }
  doubt_dropout(pairs, pairs, doubts.dropout);
}

/// For a design that has no moments of its own. Only curves that end early pay for them.
inline void find_dropout(const Curves& y, Doubts& doubts) {
  Index row = 0;
  while (row < y.rows() && is_number(y(row, y.cols() - 1))) ++row;
  if (row == y.rows()) return;
  Moments moments;
  moments.assign(y, "y");
  find_dropout(y, moments, doubts);
}

/// For an experiment that knows the cell and the subject of each row, both counted from 0. A curve
/// is held against its own cell, so a group may be followed for less long by design. A subject
/// counts once, by the mean score of its curves.
inline Dropout dropout_within_cells(const Curves& y, const std::vector<Index>& cells,
                                    const std::vector<Index>& subjects) {
  std::vector<Rows> rows_of_cell(*std::max_element(cells.begin(), cells.end()) + 1);
  for (Index row = 0; row < y.rows(); ++row) rows_of_cell[cells[row]].push_back(row);
  std::vector<EarlyEnds> of_subject(*std::max_element(subjects.begin(), subjects.end()) + 1);
  EarlyEnds all;
  Moments moments;
  for (const Rows& rows : rows_of_cell) {
    if (rows.empty()) continue;
    RowMatrix curves(size_of(rows), y.cols());
    for (Index i = 0; i < curves.rows(); ++i) {
      for (Index k = 0; k < y.cols(); ++k) curves(i, k) = y(rows[i], k);
    }
    moments.assign(curves, "y");
    each_early_end(curves, moments, [&](Index i, Index k, double score) {
      all.add_end(k);
      if (is_number(score)) of_subject[subjects[rows[i]]].add_score(score);
    });
  }
  for (const EarlyEnds& own : of_subject) {
    if (own.count > 0) all.add_score(own.sum / real(own.count));
  }
  Dropout dropout;
  doubt_dropout(all, all, dropout);
  return dropout;
}

}  // namespace fairband::detail
