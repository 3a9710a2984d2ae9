// The ways to draw. A scheme knows nothing of the statistic that it feeds.
//
// Each has a type `Entry`, the `length()` of a draw, and `next(draw)`, which writes one. An
// exhaustive scheme starts with the data's own arrangement, and then goes through all the others.
// Seeded results are a promise to users, so no scheme may change how it uses its random numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "fairband/detail/numerics/random.hpp"
#include "fairband/detail/rows.hpp"

namespace fairband::detail {

/// Where a scheme's draws come from.
struct DrawSource {
  bool exhaustive;
  std::uint64_t seed;
};

/// A set of curves has a bit for each, starting with the lowest bit of its first word.
using Word = std::uint64_t;
inline constexpr Index word_bits = 64;

constexpr Index words_for(Index curves) { return (curves + word_bits - 1) / word_bits; }

constexpr Word bit_of(Index curve) { return static_cast<Word>(curve) % word_bits; }

constexpr bool has_curve(const Word* set, Index curve) {
  return (set[curve / word_bits] >> bit_of(curve) & 1U) != 0;
}

/// Counts of arrangements stop here, which is more than anyone can draw.
inline constexpr double countless = 1e18;

/// The number of ways to split curves into two groups of these sizes.
inline double count_splits(Index first_size, Index second_size) {
  double splits = 1;
  for (Index i = 1; i <= first_size && splits < countless; ++i) {
    splits = splits * real(second_size + i) / real(i);
  }
  return std::min(splits, countless);
}

/// A draw is the set of curves whose signs are flipped. Bits past the last curve mean nothing.
class Signs {
 public:
  using Entry = Word;

  Signs(Index curves, DrawSource source)
      : curves_(curves), exhaustive_(source.exhaustive), random_(source.seed) {}

  static double count(Index curves) { return std::min(std::pow(2.0, real(curves)), countless); }

  /// Writes a draw as +1 or -1 for each curve.
  static void write_weights(const Word* draw, Index curves, double* weights) {
    for (Index i = 0; i < curves; ++i) weights[i] = 1 - 2 * static_cast<double>(has_curve(draw, i));
  }

  Index length() const { return words_for(curves_); }

  void next(Word* draw) {
    if (exhaustive_) {
      draw[0] = pattern_++;
      return;
    }
    for (Index word = 0; word < length(); ++word) draw[word] = random_.bits();
  }

 private:
  Index curves_;
  bool exhaustive_;
  Random random_;
  Word pattern_ = 0;
};

/// A draw is the set of curves that form the first of two groups. It takes a random number only
/// for each of those, where a shuffle takes one for every curve.
class Splits {
 public:
  using Entry = Word;

  Splits(Index first_size, Index curves, DrawSource source)
      : curves_(curves),
        chosen_(first_rows(first_size)),
        exhaustive_(source.exhaustive),
        random_(source.seed) {}

  Index length() const { return words_for(curves_); }

  void next(Word* draw) {
    if (!exhaustive_ && length() == 1) {
      Word only = 0;  // A single word can stay in a register.
      pick(&only, [](Index /*curve*/) { return 0; });
      draw[0] = only;
      return;
    }
    std::fill_n(draw, length(), Word{0});
    if (exhaustive_) {
      for (const Index curve : chosen_) draw[curve / word_bits] |= Word{1} << bit_of(curve);
      advance();
    } else {
      pick(draw, [](Index curve) { return curve / word_bits; });
    }
  }

 private:
  /// Floyd's sampling without replacement: a curve that is picked twice brings in the newest one.
  template <class WordOf>
  void pick(Word* set, WordOf word_of) {
    Random random = random_;  // The compiler must assume that storing a word changes a member.
    const auto add_one = [&](Index newest, Word half_of_bits) {
      const auto picked = static_cast<Index>(half_of_bits * static_cast<Word>(newest + 1) >> 32U);
      const Word was_picked = set[word_of(picked)] >> bit_of(picked) & 1U;
      set[word_of(picked)] |= Word{1} << bit_of(picked);
      set[word_of(newest)] |= was_picked << bit_of(newest);
    };
    // Each pick takes 32 random bits, so its chances are even to within curves / 2^32.
    for (Index newest = curves_ - size_of(chosen_); newest < curves_; newest += 2) {
      const Word bits = random.bits();
      add_one(newest, bits >> 32U);
      if (newest + 1 < curves_) add_one(newest + 1, bits & 0xffffffffU);
    }
    random_ = random;
  }

  /// Moves the last chosen curve that can move, and lets the later ones follow it closely.
  void advance() {
    const Index size = size_of(chosen_);
    Index i = size - 1;
    while (i >= 0 && chosen_[i] == curves_ - size + i) --i;
    if (i >= 0) std::iota(chosen_.begin() + i, chosen_.end(), chosen_[i] + 1);
  }

  Index curves_;
  Rows chosen_;
  bool exhaustive_;
  Random random_;
};

/// A draw holds some lists of labels end to end, each shuffled on its own. One list gives each
/// subject a group. A list for each subject reorders its conditions.
class Shuffles {
 public:
  using Entry = Index;

  /// Each list must start in ascending order.
  Shuffles(std::vector<Rows> lists, DrawSource source)
      : lists_(std::move(lists)), exhaustive_(source.exhaustive), random_(source.seed) {}

  /// The number of different orders of one sorted list.
  static double count(const Rows& labels) {
    double orders = 1;
    for (auto first = labels.begin(); first != labels.end();) {
      const auto end = std::upper_bound(first, labels.end(), *first);
      orders = std::min(orders * count_splits(end - first, first - labels.begin()), countless);
      first = end;
    }
    return orders;
  }

  Index length() const {
    Index total = 0;
    for (const Rows& labels : lists_) total += size_of(labels);
    return total;
  }

  void next(Index* draw) {
    for (Rows& labels : lists_) {
      if (!exhaustive_) shuffle(labels);
      draw = std::copy(labels.begin(), labels.end(), draw);
    }
    if (exhaustive_) advance();
  }

 private:
  void shuffle(Rows& labels) {
    for (Index i = size_of(labels) - 1; i > 0; --i) {
      std::swap(labels[i], labels[random_.below(i + 1)]);
    }
  }

  /// As in an odometer, a list that comes back to its start moves the next one on.
  void advance() {
    for (Rows& labels : lists_) {
      if (std::next_permutation(labels.begin(), labels.end())) return;
    }
  }

  std::vector<Rows> lists_;
  bool exhaustive_;
  Random random_;
};

/// A draw has a standard normal weight for each curve.
class Normals {
 public:
  using Entry = double;

  Normals(Index curves, std::uint64_t seed) : curves_(curves), random_(seed) {}

  Index length() const { return curves_; }
  void next(double* draw) { random_.normals(draw, curves_); }

 private:
  Index curves_;
  Random random_;
};

/// A draw is the seed of a rotation. Making the rotation is most of a test's work, so the worker
/// that takes the draw does that, in rotations.hpp.
class RotationSeeds {
 public:
  using Entry = std::uint64_t;

  explicit RotationSeeds(std::uint64_t seed) : random_(seed) {}

  static Index length() { return 1; }
  void next(std::uint64_t* draw) { *draw = random_.bits(); }

 private:
  Random random_;
};

}  // namespace fairband::detail
