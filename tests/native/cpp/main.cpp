// All the C++ tests as one unit, since compiling the core costs far more than running them.
#include "every_header.hpp"
#include "test_bands.cpp"
#include "test_numerics.cpp"
#ifdef FAIRBAND_COUNT_ALLOCATIONS
#include "test_allocations.cpp"
#endif

int main() {
  test_numerics();
  test_bands();
#ifdef FAIRBAND_COUNT_ALLOCATIONS
  test_allocations();
#endif
  return check::report();
}
