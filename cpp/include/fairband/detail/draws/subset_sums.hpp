// Sums over sets of curves, for a block of draws and a pack of grid points.
//
// The curves are taken in bundles of five. A table holds the sums of all 32 subsets of each bundle,
// so a draw adds one entry for each bundle, and not one for each curve.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "fairband/detail/draws/run.hpp"
#include "fairband/detail/draws/schemes.hpp"
#include "fairband/detail/numerics/simd.hpp"
#include "fairband/partition.hpp"

namespace fairband::detail {

/// The values at the points from `first` on. Lanes past the end of the range repeat its last point,
/// which leaves a maximum as it is.
inline Pack load_within(const double* values, Index first, PointRange range) {
  if (first + Pack::width <= range.end) return load(values + first);
  Lanes lanes;
  for (Index i = 0; i < Pack::width; ++i) lanes[i] = values[std::min(first + i, range.end - 1)];
  return load(lanes.data());
}

/// Each curve has so many `Terms` to sum, such as its value and the square of that.
template <std::size_t Terms>
class SubsetSums {
 public:
  using Sums = std::array<Pack, Terms>;

  /// Draws are summed so many at a time, so that no addition waits for the one before.
  static constexpr Index batch = 4;

  explicit SubsetSums(Index curves)
      : curves_(curves),
        bundles_((curves + bundle_size - 1) / bundle_size),
        table_(static_cast<std::size_t>(bundles_ * subsets)) {}

  /// Enough draws to pay for the tables, but few enough that a block ends within a blink.
  static Index block_size(Index curves, Index points) {
    const double fitting = 4e8 / (real(curves) * real(points));
    return static_cast<Index>(std::clamp(fitting, 32.0, 1024.0));
  }

  /// The draws of the block, rounded up to whole batches. The spare ones are empty sets.
  Index draws() const { return draws_; }

  void set_draws(const DrawBlock<Word>& block) {
    draws_ = (block.count + batch - 1) / batch * batch;
    entries_.assign(static_cast<std::size_t>(bundles_ * draws_), 0);
    for (Index bundle = 0; bundle < bundles_; ++bundle) set_entries(block, bundle);
  }

  /// `terms_of(i)` gives the terms of curve i at the pack of points.
  template <class TermsOf>
  FAIRBAND_KERNEL void set_terms(TermsOf terms_of) {
    for (Index curve = 0; curve < curves_; ++curve) {
      Sums* const sums = table_.data() + curve / bundle_size * subsets;
      const Index known = Index{1} << (curve % bundle_size);  // The subsets without this curve.
      if (known == 1) sums[0].fill(0.0);
      const Sums terms = terms_of(curve);
      for (Index subset = 0; subset < known; ++subset) {
        sums[known + subset] = plus(sums[subset], terms);
      }
    }
  }

  /// Calls `use(i, sums)` for each draw from `begin` up to `end`, which are whole batches.
  template <class Use>
  FAIRBAND_KERNEL void each_draw(Index begin, Index end, Use use) const {
    // The compiler must assume that storing a pack changes any member, so it gets local copies.
    const auto entry =
        [table = reinterpret_cast<const char*>(table_.data())](std::size_t offset) -> const Sums& {
      return *reinterpret_cast<const Sums*>(table + offset);
    };
    const Index bundles = bundles_;
    const std::uint32_t* entries = entries_.data() + begin * bundles;
    for (Index first = begin; first < end; first += batch) {
      std::array<Sums, batch> sums;
      FAIRBAND_UNROLL
      for (Index i = 0; i < batch; ++i) sums[i] = entry(*entries++);
      for (Index bundle = 1; bundle < bundles; ++bundle) {
        FAIRBAND_UNROLL
        for (Index i = 0; i < batch; ++i) sums[i] = plus(sums[i], entry(*entries++));
      }
      FAIRBAND_UNROLL
      for (Index i = 0; i < batch; ++i) use(first + i, sums[i]);
    }
  }

 private:
  static constexpr Index bundle_size = 5;
  static constexpr Index subsets = Index{1} << bundle_size;

  static FAIRBAND_INLINE Sums plus(const Sums& a, const Sums& b) {
    Sums sum;
    FAIRBAND_UNROLL
    for (std::size_t term = 0; term < Terms; ++term) sum[term] = a[term] + b[term];
    return sum;
  }

  /// The bits of a bundle's curves may span two words, and the last bundle may be short.
  void set_entries(const DrawBlock<Word>& block, Index bundle) {
    const Index first = bundle * bundle_size;
    const Index last = std::min(first + bundle_size, curves_) - 1;
    const Index word = first / word_bits;
    const bool spans_words = last / word_bits > word;
    const Word mask = (Word{2} << (last - first)) - 1;
    for (Index i = 0; i < block.count; ++i) {
      Word bits = block[i][word] >> bit_of(first);
      if (spans_words) bits |= block[i][word + 1] << (word_bits - bit_of(first));
      const auto place = static_cast<std::size_t>(bundle * subsets) + (bits & mask);
      entries_.data()[(i / batch * bundles_ + bundle) * batch + i % batch] =
          static_cast<std::uint32_t>(place * sizeof(Sums));
    }
  }

  Index curves_, bundles_;
  Index draws_ = 0;
  std::vector<Sums> table_;  // For each bundle, the sums of each of its subsets.
  // The entry of the table for each batch, bundle and draw of the batch. It counts bytes, which
  // saves a shift at every look-up.
  std::vector<std::uint32_t> entries_;
};

}  // namespace fairband::detail
