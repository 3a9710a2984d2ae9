/* The assertions that the C tests need, and seeded curves to feed them. */
#ifndef FAIRBAND_TESTS_CHECK_H
#define FAIRBAND_TESTS_CHECK_H

#include <fairband.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) record((condition), #condition, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static int passed;
static int failed;

static inline int record(int holds, const char* what, int line) {
  if (!holds) printf("line %d: %s\n", line, what);
  ++*(holds ? &passed : &failed);
  return holds;
}

static inline int report(void) {
  printf("%d passed, %d failed\n", passed, failed);
  return failed == 0 && passed > 0 ? 0 : 1;
}

/* In [0, 1): the top bits of a 64-bit linear congruential generator, with Knuth's constants. */
static inline double uniform(uint64_t* state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return ldexp((double)(*state >> 11), -53);
}

/* Random sums of sines that speed up along the grid, curve after curve. */
static inline void fill_curves(double* x, size_t curves, size_t points, uint64_t seed) {
  for (size_t i = 0; i < curves; ++i, x += points) {
    for (size_t k = 0; k < points; ++k) x[k] = 0;
    for (int wave = 1; wave <= 4; ++wave) {
      const double weight = 2 * uniform(&seed) - 1;
      const double phase = 7 * uniform(&seed);
      for (size_t k = 0; k < points; ++k) {
        const double t = (double)k / (double)points;
        x[k] += weight * cos(phase + wave * (t + 2 * t * t));
      }
    }
  }
}

static inline int all_close(const double* got, const double* want, size_t count, double tolerance) {
  for (size_t k = 0; k < count; ++k) {
    if (!(fabs(got[k] - want[k]) <= tolerance * (1 + fabs(want[k])))) return 0;
  }
  return 1;
}

static inline fairband_options default_options(void) {
  fairband_options options;
  if (fairband_options_init(&options, sizeof options) != FAIRBAND_OK) abort();
  return options;
}

#endif
