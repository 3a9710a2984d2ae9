// A sort for the maxima of draws. With std::sort, ranking sign flips would take longer than
// computing them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "fairband/types.hpp"

namespace fairband::detail {

/// Sorts numbers that are not negative, and remembers where each came from. As floats, such numbers
/// have the order of their bits, so three passes of a radix sort put them in order, except among
/// those that round to the same float. It keeps its memory from one call to the next.
class Sorter {
 public:
  /// There must be fewer than 2^32 values.
  void sort(double* values, Index count) {
    unsorted_.assign(values, values + count);
    items_.resize(unsorted_.size());
    for (std::size_t i = 0; i < items_.size(); ++i) {
      items_[i] = {key_of(unsorted_[i]), static_cast<std::uint32_t>(i)};
    }
    for (const unsigned shift : {0U, digit_bits, 2 * digit_bits}) sort_by_digit(shift);
    sort_equal_keys();
    for (std::size_t i = 0; i < items_.size(); ++i) values[i] = unsorted_[items_[i].origin];
  }

  /// The position that the value at this place had before the sort.
  Index origin(Index place) const { return items_[static_cast<std::size_t>(place)].origin; }

 private:
  struct Item {
    std::uint32_t key, origin;
  };

  static constexpr unsigned digit_bits = 11;
  static constexpr std::uint32_t digit_mask = (1U << digit_bits) - 1;

  static std::uint32_t key_of(double value) {
    constexpr double largest_float = 3e38;
    constexpr std::uint32_t all_but_the_sign = 0x7fffffff;  // A zero may be negative.
    const auto rounded = static_cast<float>(std::min(value, largest_float));
    std::uint32_t bits = 0;
    std::memcpy(&bits, &rounded, sizeof bits);
    return bits & all_but_the_sign;
  }

  void sort_by_digit(unsigned shift) {
    std::array<std::uint32_t, digit_mask + 1> places{};
    for (const Item item : items_) ++places[item.key >> shift & digit_mask];
    std::uint32_t before = 0;
    for (std::uint32_t& place : places) {
      const std::uint32_t count = place;
      place = before;
      before += count;
    }
    moved_.resize(items_.size());
    for (const Item item : items_) moved_[places[item.key >> shift & digit_mask]++] = item;
    items_.swap(moved_);
  }

  void sort_equal_keys() {
    const auto same_key = [](Item a, Item b) { return a.key == b.key; };
    const auto is_less = [&](Item a, Item b) { return unsorted_[a.origin] < unsorted_[b.origin]; };
    auto first = std::adjacent_find(items_.begin(), items_.end(), same_key);
    while (first != items_.end()) {
      const auto end =
          std::find_if(first, items_.end(), [&](Item item) { return item.key != first->key; });
      std::sort(first, end, is_less);
      first = std::adjacent_find(end, items_.end(), same_key);
    }
  }

  std::vector<double> unsorted_;
  std::vector<Item> items_, moved_;
};

}  // namespace fairband::detail
