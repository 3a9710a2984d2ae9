/* Seeded grids, options and data that are mostly valid but extreme, with a few outright faults. */
#ifndef FAIRBAND_TESTS_HOSTILE_INPUTS_H
#define FAIRBAND_TESTS_HOSTILE_INPUTS_H

#include <float.h>

#include "reading.h"

#define PICK(array) ((array)[below(COUNT(array))])

static unsigned long current; /* The number of the case. */
static uint64_t state;

#define EXPECT(condition) expect((condition), #condition, __LINE__)

static int expect(int holds, const char* what, int line) {
  if (!holds) printf("case %lu (%s), ", current, error.message);
  return record(holds, what, line);
}

static int succeeded(fairband_status status) {
  EXPECT(status == FAIRBAND_OK ||
         (status >= FAIRBAND_INVALID_OPTION && status <= FAIRBAND_NO_CONVERGENCE));
  EXPECT((status == FAIRBAND_OK) == (error.message[0] == '\0'));
  return status == FAIRBAND_OK;
}

/* Neighbouring seeds would give a linear generator related streams. */
static void seed_the_case(void) {
  state = (current + 1) * 0x9E3779B97F4A7C15U;
  state ^= state >> 29;
}

static int one_in(int odds) { return uniform(&state) * odds < 1; }
static size_t below(size_t count) { return (size_t)(uniform(&state) * (double)count); }

/* Log-uniform between 10^-digits and 10^digits. */
static double magnitude(double digits) { return pow(10, digits * (2 * uniform(&state) - 1)); }

static double extreme(void) {
  static const double values[] = {0,      1,     NAN,   INFINITY, DBL_MAX, DBL_MIN, 5e-324, 1e-160,
                                  1e-144, 1e-17, 1e-99, 1e15,     1e99,    1e139,   1e141,  1e299};
  const double value = PICK(values);
  return one_in(3) ? -value : value;
}

/* Exactly as long as asked, so that a sanitizer sees any step past the end. */
static double* doubles(size_t count) {
  double* const values = calloc(count > 0 ? count : 1, sizeof(double));
  if (values == NULL) abort();
  return values;
}

static void spoil(double* values, size_t count, int odds) {
  while (count > 0 && one_in(odds)) values[below(count)] = extreme();
}

static void fill_positive(double* values, size_t count, double unit) {
  static const double digits[] = {0, 1, 1, 3, 12, 45};
  const double spread = PICK(digits);
  for (size_t k = 0; k < count; ++k) values[k] = unit * magnitude(spread);
  spoil(values, count, 10);
}

static void fill_grid(double* grid, size_t points) {
  const double unit = one_in(3) ? magnitude(95) : 1;
  const double unevenness = one_in(3) ? 7 * uniform(&state) : 0;
  grid[0] = one_in(6) ? unit * magnitude(13) : 0;
  for (size_t k = 1; k < points; ++k) grid[k] = grid[k - 1] + unit * magnitude(unevenness);
  spoil(grid, points, 40);
}

static void fill_data(double* x, size_t curves, size_t points) {
  const size_t kind = below(9);
  const size_t odd_point = below(points);
  const double scale = one_in(3) ? magnitude(150) : 1;
  const double offset = one_in(4) ? scale * magnitude(17) : 0;
  const double faint = magnitude(10) * 1e-10;
  const double holes = one_in(4) ? uniform(&state) : 0;
  fill_curves(x, curves, points, state + 1);
  for (size_t i = 0; i < curves; ++i) {
    double* const row = x + i * points;
    for (size_t k = 0; k < points; ++k) {
      if (kind == 0) row[k] = uniform(&state);
      if (kind == 1) row[k] = row[0];
      if (kind == 2 && k > 0) row[k] = -row[k - 1];
      if (kind == 3) row[k] = row[0] + faint * uniform(&state);
      if (kind == 4 && k <= odd_point) row[k] *= faint;
      if (kind == 5) row[k] = round(row[k]);
      if (kind == 6) row[k] *= magnitude(60);
    }
    for (size_t k = 0; k < points; ++k) {
      row[k] = uniform(&state) < holes ? NAN : offset + scale * row[k];
    }
  }
  spoil(x, curves * points, 6);
}

static int32_t draw_choice(size_t choices, int odds) {
  return one_in(odds) ? 1 + (int32_t)below(choices) : FAIRBAND_DEFAULT;
}

enum { MOST_INTERVALS = 6 };

typedef struct {
  fairband_options options;
  double knots[MOST_INTERVALS + 1];
  double shares[MOST_INTERVALS];
} Settings;

static void draw_settings(Settings* settings, const double* grid, size_t points) {
  static const double levels[] = {0.5, 0.5000001, 0.01, 1e-15, 1 - 1e-6, 1 - 1e-12, 1 - 2e-16};
  fairband_options* const options = &settings->options;
  *options = default_options();
  if (one_in(3)) options->confidence_level = one_in(8) ? extreme() : PICK(levels);
  options->method = draw_choice(7, 3);
  options->alternative = draw_choice(3, 3);
  options->dist = draw_choice(3, 3);
  options->shape = draw_choice(2, 5);
  options->roughness = draw_choice(2, 10);
  options->fragments = draw_choice(2, 8);
  if (one_in(8)) options->min_count = 2 + (int64_t)below(4);
  if (options->method == FAIRBAND_METHOD_MULTIPLIER ||
      options->method == FAIRBAND_METHOD_PARAMETRIC) {
    options->n_resamples = 1 + (int64_t)below(400);
    options->seed = state;
  }
  if (options->method > FAIRBAND_METHOD_PARAMETRIC || one_in(2)) return;

  const size_t count = 1 + below(MOST_INTERVALS);
  if (one_in(2)) {
    options->intervals = (int64_t)count;
  } else {
    double* const knots = settings->knots;
    knots[0] = grid[0];
    knots[count] = grid[points - 1];
    for (size_t j = 1; j < count; ++j) {
      const double step = one_in(4) ? 1e-7 * magnitude(7) : uniform(&state);
      knots[j] = knots[j - 1] + step * (knots[count] - knots[j - 1]);
    }
    spoil(knots, count + 1, 20);
    options->knots = knots;
    options->knots_length = count + 1;
  }
  if (one_in(2)) {
    fill_positive(settings->shares, count, 1);
    options->shares = settings->shares;
    options->shares_length = count;
  }
}

#endif
