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
    return static_cast<Index>(std::clamp(fitting, 32.0, 512.0));
  }

  /// The draws of the block, rounded up to whole batches. The spare ones are empty sets.
  Index draws() const { return draws_; }

  void set_draws(const DrawBlock<Word>& block) {
    draws_ = (block.count + batch - 1) / batch * batch;
    entries_.assign(static_cast<std::size_t>(bundles_ * draws_), 0);
    for (Index bundle = 0; bundle < bundles_; ++bundle) {
      std::uint32_t* const entries = entries_.data() + bundle * draws_;
      for (Index i = 0; i < block.count; ++i) {
        entries[i] = static_cast<std::uint32_t>(bundle * subsets + subset_of(block[i], bundle));
      }
    }
  }

  /// `terms_of(i)` gives the terms of curve i at the pack of points.
  template <class TermsOf>
  FAIRBAND_KERNEL void set_terms(TermsOf terms_of) {
    for (Index curve = 0; curve < curves_; ++curve) {
      Sums* const sums = table_.data() + curve / bundle_size * subsets;
      const Index known = Index{1} << (curve % bundle_size);  // The subsets without this curve.
      if (known == 1) sums[0].fill(0.0);
      const Sums terms = terms_of(curve);
      for (Index subset = 0; subset < known; ++subset)
        sums[known + subset] = plus(sums[subset], terms);
    }
  }

  /// Calls `use(i, sums)` for each draw.
  template <class Use>
  FAIRBAND_KERNEL void each_draw(Use use) const {
    // The compiler must assume that storing a pack changes any member, so it gets local copies.
    const Sums* const table = table_.data();
    const std::uint32_t* const all_entries = entries_.data();
    const Index draws = draws_, bundles = bundles_;
    for (Index first = 0; first < draws; first += batch) {
      const std::uint32_t* entries = all_entries + first;
      std::array<Sums, batch> sums;
      FAIRBAND_UNROLL
      for (Index i = 0; i < batch; ++i) sums[i] = table[entries[i]];
      for (Index bundle = 1; bundle < bundles; ++bundle) {
        entries += draws;
        FAIRBAND_UNROLL
        for (Index i = 0; i < batch; ++i) sums[i] = plus(sums[i], table[entries[i]]);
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

  /// The bits of a bundle's curves. They may span two words, and the last bundle may be short.
  Index subset_of(const Word* set, Index bundle) const {
    const Index first = bundle * bundle_size;
    const Index size = std::min(bundle_size, curves_ - first);
    const Index shift = first % word_bits;
    Word bits = set[first / word_bits] >> shift;
    if (shift + size > word_bits) bits |= set[first / word_bits + 1] << (word_bits - shift);
    return static_cast<Index>(bits & ((Word{1} << size) - 1));
  }

  Index curves_, bundles_;
  Index draws_ = 0;
  std::vector<Sums> table_;             // For each bundle, the sums of each of its subsets.
  std::vector<std::uint32_t> entries_;  // For each bundle, the entry of the table for each draw.
};

}  // namespace fairband::detail
