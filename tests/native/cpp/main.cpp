// All the C++ tests as one unit, since compiling the core costs far more than running them.
#include "every_header.hpp"
#include "test_bands.cpp"
#include "test_exact.cpp"
#include "test_numerics.cpp"
#include "test_packs.cpp"
#include "test_planning.cpp"
#include "test_relations.cpp"
#include "test_studies.cpp"
#include "test_text.cpp"
#ifdef FAIRBAND_COUNT_ALLOCATIONS
#include "test_allocations.cpp"
#endif

int main() {
  test_packs();
  test_numerics();
  test_bands();
  test_exact();
  test_planning();
  test_relations();
  test_studies();
  test_text();
#ifdef FAIRBAND_COUNT_ALLOCATIONS
  test_allocations();
#endif
  return check::report();
}
