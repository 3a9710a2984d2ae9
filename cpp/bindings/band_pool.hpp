// The memory of dropped bands serves the next ones, which saves a service two dozen allocations and
// a copy for each. The pool is only touched under Python's lock.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include "fairband/band.hpp"

namespace fairband::bindings {

class BandPool {
 public:
  using Owner = std::unique_ptr<Band, BandPool>;

  static Owner take() { return Owner(size_ > 0 ? spare_[--size_] : new Band()); }

  void operator()(Band* band) const {
    if (size_ < spare_.size() && band->size() <= 2000 && !band->law && band->maxima.size() == 0) {
      spare_[size_++] = band;
    } else {
      delete band;
    }
  }

 private:
  static inline std::array<Band*, 4> spare_{};
  static inline std::size_t size_ = 0;
};

}  // namespace fairband::bindings
