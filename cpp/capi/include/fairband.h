/* fairband's C interface: simultaneous confidence bands for curves. C99.
 *
 * Each fairband_make_ function fills a fairband_result, which has every field by name, warnings, a
 * summary and a paragraph; see "Results" below. The common bands can also be copied straight into
 * arrays of your own; see "Bands".
 *
 * Ownership. The caller owns every array and struct, and the library keeps no pointer to one after
 * a call returns, except to the context of options.progress. The library owns what lies behind a
 * handle, until that is destroyed.
 *
 * Errors. A function that can fail returns a status, and explains it in `error` unless that is
 * NULL. A failed call writes to no output array and leaves accumulators as they were. If it was to
 * fill a fairband_result, that is empty afterwards.
 *
 * Threads. A handle may be used by one thread at a time, or by many that all take it as const.
 *
 * Compatibility. Within one FAIRBAND_ABI_VERSION, a release may add functions, constants, and
 * fields at the end of the structs that start with their size; a new field that is zero changes
 * nothing. All else is fixed. Treat any status but FAIRBAND_OK as a failure, even an unknown one.
 */
#ifndef FAIRBAND_H
#define FAIRBAND_H

#include <stddef.h>
#include <stdint.h>

#if !defined(_WIN32)
#define FAIRBAND_API __attribute__((visibility("default")))
#elif defined(FAIRBAND_BUILDING_LIBRARY)
#define FAIRBAND_API __declspec(dllexport)
#else
#define FAIRBAND_API __declspec(dllimport)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The library ---- */

#define FAIRBAND_ABI_VERSION 1

/* The FAIRBAND_ABI_VERSION that the loaded library was built with. */
FAIRBAND_API int32_t fairband_abi_version(void);

/* The release, such as "1.2.3". Every string that is a function's return value is static. */
FAIRBAND_API const char* fairband_version(void);

/* "avx2" or "baseline". It is chosen once, on first use; FAIRBAND_CPU=baseline in the environment
 * forces the second. */
FAIRBAND_API const char* fairband_cpu_path(void);

/* ---- Errors ---- */

typedef int32_t fairband_status;
enum {
  FAIRBAND_OK = 0,
  FAIRBAND_NULL_POINTER = 1,    /* A required pointer is NULL. */
  FAIRBAND_INVALID_LAYOUT = 2,  /* A struct size, length, stride, type or alignment is wrong. */
  FAIRBAND_INVALID_OPTION = 3,  /* An option is out of its range. */
  FAIRBAND_INVALID_GRID = 4,    /* The grid is not finite and increasing. */
  FAIRBAND_INVALID_DATA = 5,    /* The data hold a value that no band can be made from. */
  FAIRBAND_SHAPE_MISMATCH = 6,  /* Two arguments disagree about a length. */
  FAIRBAND_TOO_LITTLE_DATA = 7, /* Too few curves or resamples, or no usable point. */
  FAIRBAND_NOT_ESTIMABLE = 8,   /* The design cannot estimate what is asked. */
  FAIRBAND_UNSUPPORTED = 9,     /* The method, design or release cannot honour the request. */
  FAIRBAND_NO_SOLUTION = 10,    /* No finite critical value of the asked shape exists. */
  FAIRBAND_NO_CONVERGENCE = 11, /* A quadrature or an iteration missed its tolerance. */
  FAIRBAND_NO_BAND = 12,        /* The workspace holds no band to test. */
  FAIRBAND_OUT_OF_MEMORY = 13,
  FAIRBAND_INTERNAL_ERROR = 14, /* A fault in the library. */
  FAIRBAND_UNKNOWN_NAME = 15,   /* The result has no such field, item or effect. */
  FAIRBAND_WRONG_TYPE = 16,     /* The field is of another type, or the result of another kind. */
  FAIRBAND_INTERRUPTED = 17     /* The caller's progress function asked to stop. */
};

/* What a status means in general. Never NULL. */
FAIRBAND_API const char* fairband_status_message(fairband_status status);

/* The argument, the cause and the remedy of one failure; empty after a success. The wording may
 * change between releases. */
typedef struct fairband_error {
  char message[512];
} fairband_error;

/* ---- Data ---- */

enum { FAIRBAND_FLOAT64 = 0, FAIRBAND_FLOAT32 = 1 };

/* A matrix in any layout, read in place. A row is a curve, and NaN marks a missing value.
 *
 * Entry (i, k) is data[i * row_stride + k * column_stride]. A negative stride walks its axis from
 * the far end, as in BLAS, so `data` is always the lowest address. */
typedef struct fairband_matrix {
  const void* data;
  size_t length; /* the elements that may be read at `data` */
  size_t rows;
  size_t columns;
  ptrdiff_t row_stride; /* in elements, not bytes */
  ptrdiff_t column_stride;
  int32_t type; /* FAIRBAND_FLOAT64 or FAIRBAND_FLOAT32 */
} fairband_matrix;

/* Doubles stored curve after curve, as in C. */
static inline fairband_matrix fairband_row_major(const double* data, size_t rows, size_t columns) {
  const fairband_matrix matrix = {data, rows * columns,  rows, columns, (ptrdiff_t)columns,
                                  1,    FAIRBAND_FLOAT64};
  return matrix;
}

/* Doubles stored point after point, as in Fortran, Julia and R. */
static inline fairband_matrix fairband_column_major(const double* data, size_t rows,
                                                    size_t columns) {
  const fairband_matrix matrix = {
      data, rows * columns, rows, columns, 1, (ptrdiff_t)rows, FAIRBAND_FLOAT64};
  return matrix;
}

/* ---- Options ---- */

enum { FAIRBAND_DEFAULT = 0 };
enum { FAIRBAND_SHAPE_LINEAR = 1, FAIRBAND_SHAPE_STEP = 2 };
enum { FAIRBAND_TWO_SIDED = 1, FAIRBAND_GREATER = 2, FAIRBAND_LESS = 3 };
enum { FAIRBAND_DIST_STUDENT = 1, FAIRBAND_DIST_ELLIPTICAL_T = 2, FAIRBAND_DIST_NORMAL = 3 };
enum { FAIRBAND_ROUGHNESS_CENTRAL = 1, FAIRBAND_ROUGHNESS_ADJACENT = 2 };
enum { FAIRBAND_FRAGMENTS_LOCAL = 1, FAIRBAND_FRAGMENTS_PAPER = 2 };
enum {
  FAIRBAND_METHOD_FAIR = 1,
  FAIRBAND_METHOD_NARROWEST = 2,
  FAIRBAND_METHOD_MULTIPLIER = 3,
  FAIRBAND_METHOD_PARAMETRIC = 4,
  FAIRBAND_METHOD_ELLIPSOID = 5,
  FAIRBAND_METHOD_GKF = 6,
  FAIRBAND_METHOD_POINTWISE = 7,
  FAIRBAND_METHOD_BONFERRONI = 8,
  FAIRBAND_METHOD_CONFORMAL = 9,
  FAIRBAND_METHOD_PERMUTATION = 10 /* For exact tests, experiments and power. It gives no band. */
};
enum { FAIRBAND_SKEW_BEND = 1, FAIRBAND_SKEW_IGNORE = 2 };
enum { FAIRBAND_TIGHT_ON = 1, FAIRBAND_TIGHT_OFF = 2 };

/* Called on the caller's thread between blocks of draws, with the fraction of the call's work that
 * is done. It returns 0 to go on; anything else ends the call with FAIRBAND_INTERRUPTED. It must
 * not jump out. */
typedef int32_t (*fairband_draw_progress)(void* context, double done);

/* Start from fairband_options_init. After the level, zero or NULL stands for the default. An
 * option that a method or design cannot honour is an error. */
typedef struct fairband_options {
  size_t size;
  double confidence_level; /* 0.95 */
  int64_t intervals;       /* a count of equal intervals: one a share, else 4 */
  int64_t min_count;       /* the curves that a point needs: 5, or all if fewer */
  int64_t n_resamples;     /* for the resampling methods: 10000; 1000 to test normality */
  uint64_t seed;           /* for the resampling methods */
  const double* knots;     /* instead of a count: the interval ends, with both ends of the grid */
  size_t knots_length;
  const double* shares; /* a positive weight for each interval: its length */
  size_t shares_length;
  const double* known_roughness; /* instead of an estimate: a value for each grid point */
  size_t known_roughness_length;
  /* By default linear if the shares are equal, no interval is over 20 times as rough as the one
   * before it, and a solution exists; else step. */
  int32_t shape;
  int32_t alternative; /* two-sided */
  int32_t dist;        /* student */
  int32_t roughness;   /* central */
  int32_t fragments;   /* local */
  int32_t method;      /* fair */
  int32_t skew;        /* neither: only look, and raise FAIRBAND_DOUBT_SKEWED */
  int32_t reserved;    /* must be 0 */
  /* Whether to spend the price of fairness: the band gets narrower and keeps its level, and each
   * interval gets a weaker one. By default off, except for FAIRBAND_METHOD_PERMUTATION. */
  int32_t tight;
  int32_t workers; /* threads for the resampling methods, which do not change the result: 1 */
  /* Hears of the tests by FAIRBAND_METHOD_PERMUTATION; a simulation has its own, in its scenario.
   * The workspace keeps it, and so does each study that is made with that, for its effects and
   * comparisons. Threads that share either may call it at once. */
  fairband_draw_progress progress;
  void* context; /* for `progress`; it must last as long as those are used */
} fairband_options;

/* Sets the defaults. Pass sizeof *options as `size`. */
FAIRBAND_API fairband_status fairband_options_init(fairband_options* options, size_t size);

/* ---- Workspaces ---- */

/* A grid and options, checked once, with buffers and the latest band. After the first call, fair
 * bands of one or two samples of the same shape allocate nothing. */
typedef struct fairband_workspace fairband_workspace;

/* A NULL `grid` stands for even points from 0 to 1, and NULL `options` for the defaults. There may
 * be 2 to 1e8 points. On failure *workspace is NULL. */
FAIRBAND_API fairband_status fairband_workspace_create(const double* grid, size_t points,
                                                       const fairband_options* options,
                                                       fairband_workspace** workspace,
                                                       fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_workspace_destroy(fairband_workspace* workspace);

/* ---- Bands ---- */

enum {
  FAIRBAND_POINT_USABLE = 0,
  FAIRBAND_POINT_NO_SPREAD = 1,     /* The band there is the estimate itself. */
  FAIRBAND_POINT_TOO_FEW_CURVES = 2 /* Its limits are NaN. */
};

/* What the data suggest is wrong with a band. Tell your user. */
enum {
  FAIRBAND_DOUBT_SKEWED = 1, /* It may miss its level; set skew, or for prediction the method. */
  FAIRBAND_DOUBT_ZERO_CURVE = 2,      /* A curve is all zeros among curves that are not. */
  FAIRBAND_DOUBT_WRAPS = 4,           /* The values look like angles that wrap around. */
  FAIRBAND_DOUBT_SMALL_GROUP = 8,     /* A group is too small for a covariance of its own. */
  FAIRBAND_DOUBT_UNEQUAL_SPREAD = 16, /* An effect by permutation may miss its level. */
  FAIRBAND_DOUBT_DROPOUT = 32 /* Curves end early for their size, which biases what follows. */
};

/* Where a band goes. Zero the struct, then set `size`, `length` and the arrays that you want. */
typedef struct fairband_band {
  size_t size;   /* sizeof(fairband_band) */
  size_t length; /* of each array: the number of grid points */
  double* estimate;
  double* standard_error;
  double* lower;
  double* upper;
  double* critical;
  double* roughness;
  double* local_df;
  uint8_t* point_status;
  /* Set by the library. */
  double df;                /* the smallest at a usable point */
  double price_of_fairness; /* the part of 1 - confidence_level left unspent by sharing it out */
  int64_t curves;           /* that went into the band; 0 if not known */
  int64_t dropped;          /* curves without any value */
  /* More arrays, again only if you want them. */
  double* critical_lower; /* how many standard errors each limit lies from the estimate; */
  double* critical_upper; /* without FAIRBAND_SKEW_BEND they equal `critical` */
  double* skewness;       /* NaN where it was not sought */
  uint64_t doubts;        /* set by the library: a sum of FAIRBAND_DOUBT_ flags */
} fairband_band;

FAIRBAND_API fairband_status fairband_mean_band(fairband_workspace* workspace,
                                                const fairband_matrix* x, fairband_band* band,
                                                fairband_error* error);

/* The mean of x - y, where row i of x is paired with row i of y. */
FAIRBAND_API fairband_status fairband_paired_band(fairband_workspace* workspace,
                                                  const fairband_matrix* x,
                                                  const fairband_matrix* y, fairband_band* band,
                                                  fairband_error* error);

enum { FAIRBAND_VARIANCES_WELCH = 1, FAIRBAND_VARIANCES_POOLED = 2 };

/* The mean of x minus the mean of y, for independent samples. The default `variances` is Welch. */
FAIRBAND_API fairband_status fairband_difference_band(fairband_workspace* workspace,
                                                      const fairband_matrix* x,
                                                      const fairband_matrix* y, int32_t variances,
                                                      fairband_band* band, fairband_error* error);

/* The band for contrast' beta(t) in y(t) = design beta(t) + error. `design` has a row for each
 * curve, and `contrast` a value for each of its columns. No intercept is added. */
FAIRBAND_API fairband_status fairband_regression_band(fairband_workspace* workspace,
                                                      const fairband_matrix* y,
                                                      const fairband_matrix* design,
                                                      const double* contrast, size_t length,
                                                      fairband_band* band, fairband_error* error);

/* The band that holds one new curve, whose row of the design is `at`. Without covariates, pass NULL
 * for both, and 0. */
FAIRBAND_API fairband_status fairband_prediction_band(fairband_workspace* workspace,
                                                      const fairband_matrix* x,
                                                      const fairband_matrix* design,
                                                      const double* at, size_t length,
                                                      fairband_band* band, fairband_error* error);

/* The next three are for any estimator that is close to Gaussian. `df` exceeds 1, and is INFINITY
 * if the spread is taken as known. */

/* `covariance` is that of the estimate, with NaN for entries that are not known. It is square, or
 * banded: entry (lag, k) belongs to the points k and k + lag, and is NaN past the end. */
FAIRBAND_API fairband_status fairband_band_from_covariance(fairband_workspace* workspace,
                                                           const double* estimate, size_t length,
                                                           const fairband_matrix* covariance,
                                                           double df, fairband_band* band,
                                                           fairband_error* error);

/* Both arrays have `length` values. Needs the option known_roughness, or a method without a
 * roughness, such as Bonferroni's. */
FAIRBAND_API fairband_status fairband_band_from_standard_error(
    fairband_workspace* workspace, const double* estimate, const double* standard_error,
    size_t length, double df, fairband_band* band, fairband_error* error);

/* The rows of `replicates` vary as the estimate does: bootstrap or posterior draws, say. */
FAIRBAND_API fairband_status fairband_band_from_replicates(fairband_workspace* workspace,
                                                           const double* estimate, size_t length,
                                                           const fairband_matrix* replicates,
                                                           double df, fairband_band* band,
                                                           fairband_error* error);

/* The critical value at each grid point, for the option known_roughness. */
FAIRBAND_API fairband_status fairband_critical_values(const fairband_workspace* workspace,
                                                      double df, double* critical, size_t length,
                                                      fairband_error* error);

/* Tests the workspace's latest band against `null_curve`, which is zero if NULL with a length of 0.
 * A failed attempt at a band leaves none to test.
 *
 * `pvalues` gets the adjusted p-value at each point, or NaN where that is not usable. It is at most
 * 1 - confidence_level exactly where the band excludes the null. `global_pvalue` gets the smallest,
 * unless it is NULL. */
FAIRBAND_API fairband_status fairband_pvalues(const fairband_workspace* workspace,
                                              const double* null_curve, size_t null_length,
                                              double* pvalues, size_t length, double* global_pvalue,
                                              fairband_error* error);

/* A maximal stretch on which a test rejects. */
typedef struct fairband_region {
  double start; /* both ends are interpolated between grid points */
  double stop;
  double level;          /* alpha times the shares of the intervals that it touches */
  double pvalue;         /* the smallest adjusted one in it */
  double peak;           /* the grid point where the statistic is largest in size, */
  double peak_statistic; /* and its value there */
  int32_t sign;          /* +1 if the band lies above the null, -1 if below, and 0 for an effect */
} fairband_region;

/* The regions where the latest band excludes `null_curve`, which is as for fairband_pvalues.
 * `*count` gets their number, and `regions` the first `capacity` of them; it may be NULL if that is
 * 0. There are never more regions than grid points. */
FAIRBAND_API fairband_status fairband_regions(const fairband_workspace* workspace,
                                              const double* null_curve, size_t null_length,
                                              fairband_region* regions, size_t capacity,
                                              size_t* count, fairband_error* error);

/* ---- Experiments ---- */

/* A name is only for messages, and may be NULL. The arrays have a value for each curve. */
typedef struct fairband_factor {
  const char* name;
  const int64_t* codes; /* the levels, counted from 0 with none left out */
  size_t length;
} fairband_factor;

/* It belongs to the trials if it varies within any subject, and otherwise to the subjects. */
typedef struct fairband_covariate {
  const char* name;
  const double* values;
  size_t length;
} fairband_covariate;

/* What a covariate of the trials is measured from. */
enum {
  FAIRBAND_CENTER_OVERALL = 1, /* The mean of all trials. */
  FAIRBAND_CENTER_SUBJECT = 2 /* Each subject's own, which adds a covariate such as "mean speed". */
};

enum {
  FAIRBAND_SLOPES_COMMON = 1,  /* A covariate has one slope at all levels of the factors. */
  FAIRBAND_SLOPES_SEPARATE = 2 /* It has a slope at each, which adds effects such as "group:age". */
};

/* Zero the struct, then set `size` and what you have. */
typedef struct fairband_variables {
  size_t size; /* sizeof(fairband_variables) */
  const fairband_factor* between;
  size_t between_length;
  const fairband_factor* within;
  size_t within_length;
  const fairband_covariate* covariates;
  size_t covariates_length;
  const fairband_factor* subject; /* NULL if each curve is a subject */
  int32_t center;                 /* by default overall */
  int32_t slopes;                 /* by default common */
} fairband_variables;

/* Groups, repeated measures and covariates, reduced to each subject's own means and slopes. */
typedef struct fairband_experiment fairband_experiment;

/* `components` has a matrix of curves for each of `count` components, such as x, y and z. On
 * failure *experiment is NULL. */
FAIRBAND_API fairband_status fairband_experiment_create(const fairband_matrix* components,
                                                        size_t count,
                                                        const fairband_variables* variables,
                                                        fairband_experiment** experiment,
                                                        fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_experiment_destroy(fairband_experiment* experiment);

enum {
  FAIRBAND_ASSUME_EQUAL_VARIANCES = 1,
  FAIRBAND_ASSUME_SPHERICITY = 2,
  /* Instead of the one above: the same pooled F, with Box's degrees of freedom, which allow for a
   * lack of sphericity. It is for many levels within few subjects. */
  FAIRBAND_ASSUME_ADJUSTED_SPHERICITY = 4
};

/* Where the test of an effect goes. Zero the struct, then set `size`, `length` and the arrays that
 * you want. They get NaN at points that are not usable. */
typedef struct fairband_effect {
  size_t size;       /* sizeof(fairband_effect) */
  size_t length;     /* of each array of doubles: the number of grid points */
  double* statistic; /* F */
  double* critical;  /* the threshold, on the same scale */
  double* pvalues;   /* adjusted */
  double* local_df;  /* of the denominator */
  fairband_region* regions;
  size_t regions_capacity;
  /* Set by the library. */
  size_t regions_count; /* which may exceed the capacity */
  double numerator_df;
  double denominator_df; /* the smallest at a usable point */
  double pvalue;         /* the smallest */
  int64_t subjects;      /* that went into it */
  int64_t left_out;      /* subjects that lack a condition which it needs */
  uint64_t doubts;       /* a sum of FAIRBAND_DOUBT_ flags */
  /* One more array, again only if you want it. */
  double* eta_squared; /* partial: the effect's sum of squares over that plus the residuals' */
} fairband_effect;

/* Tests one effect, with the workspace's grid and options. `term` has a bit for each of its
 * variables, counted through between, within and covariates: with one between and one within
 * factor, 1 and 2 are their main effects, 3 is their interaction and 0 the intercept.
 * The subjects' means that FAIRBAND_CENTER_SUBJECT adds come after the covariates.
 * `assumptions` is a sum of FAIRBAND_ASSUME_ flags.
 *
 * Only fairband_make_study sets rare levels aside, and warns of skew and of ill-suited
 * covariates. */
FAIRBAND_API fairband_status fairband_test_effect(const fairband_workspace* workspace,
                                                  const fairband_experiment* experiment,
                                                  uint64_t term, int32_t assumptions,
                                                  fairband_effect* effect, fairband_error* error);

/* ---- Accumulators ---- */

/* A sample that arrives in pieces, in O(points) memory. It keeps moments, not curves, so it does
 * not serve the multiplier, parametric and ellipsoid methods. */
typedef struct fairband_accumulator fairband_accumulator;

/* On failure *accumulator is NULL. */
FAIRBAND_API fairband_status fairband_accumulator_create(size_t points,
                                                         fairband_accumulator** accumulator,
                                                         fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_accumulator_destroy(fairband_accumulator* accumulator);

/* Adds the rows of x. */
FAIRBAND_API fairband_status fairband_accumulator_update(fairband_accumulator* accumulator,
                                                         const fairband_matrix* x,
                                                         fairband_error* error);

/* Adds all that `other` has seen. */
FAIRBAND_API fairband_status fairband_accumulator_merge(fairband_accumulator* accumulator,
                                                        const fairband_accumulator* other,
                                                        fairband_error* error);

/* As fairband_mean_band, for the curves seen so far. */
FAIRBAND_API fairband_status fairband_accumulated_mean_band(fairband_workspace* workspace,
                                                            const fairband_accumulator* x,
                                                            fairband_band* band,
                                                            fairband_error* error);

/* As fairband_difference_band, for the curves seen so far. */
FAIRBAND_API fairband_status fairband_accumulated_difference_band(
    fairband_workspace* workspace, const fairband_accumulator* x, const fairband_accumulator* y,
    int32_t variances, fairband_band* band, fairband_error* error);

/* ---- Results ---- */

/* The outcome of one analysis. It keeps no pointer to the data, the workspace or the result that it
 * was made from. Each fairband_make_ function replaces what it holds, and may take that same result
 * as its input. After the first call, fair bands of one or two samples of the same shape allocate
 * nothing, and neither does reading their stored numbers or finding that they have no warnings.
 *
 * Text is UTF-8, and is made only when you ask for it. Every string and every array of notes that
 * a result hands out belongs to it, and lasts until it is filled again or destroyed. */
typedef struct fairband_result fairband_result;

/* A new result is empty. On failure *result is NULL. */
FAIRBAND_API fairband_status fairband_result_create(fairband_result** result,
                                                    fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_result_destroy(fairband_result* result);

/* "band", "test", "equivalence", "study", "effect", "family", "exact_test", "pairwise_tests",
 * "power", "sample_size" or "curves"; or "empty", also for NULL. */
FAIRBAND_API const char* fairband_result_kind(const fairband_result* result);

/* ---- Fields by name ----
 *
 * Fields have the names that they have in Python, such as "lower" or "pvalue". A name may lead on
 * into lists, arrays and records, counting from 0: "regions[0].start", "bands[2].band.upper". The
 * name "" stands for the whole result, which is a record. */

enum {
  FAIRBAND_TYPE_NONE = 0, /* The field has no value in this result. */
  FAIRBAND_TYPE_NUMBER = 1,
  FAIRBAND_TYPE_INTEGER = 2,
  FAIRBAND_TYPE_FLAG = 3, /* Read it as an integer: 0 or 1. */
  FAIRBAND_TYPE_TEXT = 4, /* A choice comes as its name, such as "two-sided". */
  FAIRBAND_TYPE_NUMBERS = 5,
  FAIRBAND_TYPE_INTEGERS = 6,
  FAIRBAND_TYPE_MATRIX = 7, /* Read it as numbers, which come row after row. */
  FAIRBAND_TYPE_LIST = 8,
  FAIRBAND_TYPE_RECORD = 9
};

typedef struct fairband_field {
  size_t length; /* the values of an array or matrix, items of a list, or fields of a record */
  size_t rows;   /* of a matrix, and otherwise 0 */
  size_t columns;
  int32_t type;
  int32_t is_internal; /* 1 for a detail that a language should store, but need not show */
} fairband_field;

/* The type and the size of a field. */
FAIRBAND_API fairband_status fairband_result_field(const fairband_result* result, const char* name,
                                                   fairband_field* field, fairband_error* error);

/* The name of the field at `position` in the record called `record`. A later release may add fields
 * at any position. */
FAIRBAND_API fairband_status fairband_result_field_name(const fairband_result* result,
                                                        const char* record, size_t position,
                                                        const char** name, fairband_error* error);

/* Also reads an integer or a flag. */
FAIRBAND_API fairband_status fairband_result_number(const fairband_result* result, const char* name,
                                                    double* number, fairband_error* error);

FAIRBAND_API fairband_status fairband_result_integer(const fairband_result* result,
                                                     const char* name, int64_t* integer,
                                                     fairband_error* error);

FAIRBAND_API fairband_status fairband_result_text(const fairband_result* result, const char* name,
                                                  const char** text, fairband_error* error);

/* Copies an array or a matrix; `length` must be the field's. Also reads an array of integers. */
FAIRBAND_API fairband_status fairband_result_numbers(const fairband_result* result,
                                                     const char* name, double* numbers,
                                                     size_t length, fairband_error* error);

FAIRBAND_API fairband_status fairband_result_integers(const fairband_result* result,
                                                      const char* name, int64_t* integers,
                                                      size_t length, fairband_error* error);

/* ---- Notes, summaries and paragraphs ---- */

typedef struct fairband_note {
  const char* code; /* such as "skewed"; programs may rely on it */
  const char* text; /* the cause and the remedy; the wording may change between releases */
} fairband_note;

/* What was left out, and why the result may miss its level. Show these to your user. A test or an
 * effect does not repeat the warnings of its band or study, but a test says if it has no power. */
FAIRBAND_API fairband_status fairband_result_warnings(const fairband_result* result,
                                                      const fairband_note** notes, size_t* count,
                                                      fairband_error* error);

/* Why a band is as wide as it is, and which option would narrow it. This solves for further
 * thresholds. A band's summary ends with the same remarks, and other results have none. */
FAIRBAND_API fairband_status fairband_result_remarks(const fairband_result* result,
                                                     const fairband_note** notes, size_t* count,
                                                     fairband_error* error);

/* What your user calls things. Zero the struct, then set `size` and the names that you have. */
typedef struct fairband_naming {
  size_t size;              /* sizeof(fairband_naming) */
  const char* grid;         /* its unit, such as "percent of the cycle" */
  const char* subject;      /* what a band is for, in its paragraph: "the mean knee angle" */
  const char* first_group;  /* of a difference, which is the first minus the second; */
  const char* second_group; /* give both or neither */
} fairband_naming;

enum { FAIRBAND_FORMAT_TEXT = 1, FAIRBAND_FORMAT_HTML = 2 };

/* The result as Python prints it. `naming` may be NULL, and the default `format` is text. A result
 * of the kind "curves" has no summary and no paragraph. */
FAIRBAND_API fairband_status fairband_result_summary(const fairband_result* result,
                                                     const fairband_naming* naming, int32_t format,
                                                     const char** text, fairband_error* error);

/* The method and the findings, for a paper. `naming` may be NULL. */
FAIRBAND_API fairband_status fairband_result_paragraph(const fairband_result* result,
                                                       const fairband_naming* naming,
                                                       const char** text, fairband_error* error);

/* ---- Making bands ----
 *
 * These only read the workspace's grid and options, so threads with a result each can share one.
 * The first ten take the arguments of their namesakes without "make_". */

FAIRBAND_API fairband_status fairband_make_mean_band(const fairband_workspace* workspace,
                                                     const fairband_matrix* x,
                                                     fairband_result* result,
                                                     fairband_error* error);

FAIRBAND_API fairband_status fairband_make_paired_band(const fairband_workspace* workspace,
                                                       const fairband_matrix* x,
                                                       const fairband_matrix* y,
                                                       fairband_result* result,
                                                       fairband_error* error);

FAIRBAND_API fairband_status fairband_make_difference_band(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_matrix* y,
    int32_t variances, fairband_result* result, fairband_error* error);

FAIRBAND_API fairband_status fairband_make_accumulated_mean_band(
    const fairband_workspace* workspace, const fairband_accumulator* x, fairband_result* result,
    fairband_error* error);

FAIRBAND_API fairband_status fairband_make_accumulated_difference_band(
    const fairband_workspace* workspace, const fairband_accumulator* x,
    const fairband_accumulator* y, int32_t variances, fairband_result* result,
    fairband_error* error);

FAIRBAND_API fairband_status fairband_make_regression_band(
    const fairband_workspace* workspace, const fairband_matrix* y, const fairband_matrix* design,
    const double* contrast, size_t length, fairband_result* result, fairband_error* error);

FAIRBAND_API fairband_status fairband_make_prediction_band(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_matrix* design,
    const double* at, size_t length, fairband_result* result, fairband_error* error);

FAIRBAND_API fairband_status fairband_make_band_from_covariance(
    const fairband_workspace* workspace, const double* estimate, size_t length,
    const fairband_matrix* covariance, double df, fairband_result* result, fairband_error* error);

FAIRBAND_API fairband_status fairband_make_band_from_standard_error(
    const fairband_workspace* workspace, const double* estimate, const double* standard_error,
    size_t length, double df, fairband_result* result, fairband_error* error);

FAIRBAND_API fairband_status fairband_make_band_from_replicates(
    const fairband_workspace* workspace, const double* estimate, size_t length,
    const fairband_matrix* replicates, double df, fairband_result* result, fairband_error* error);

/* Cohen's d of x if `y` is NULL, and otherwise of x minus y. `paired` is 1 if row i of x is paired
 * with row i of y, and otherwise 0. */
FAIRBAND_API fairband_status fairband_make_effect_size_band(const fairband_workspace* workspace,
                                                            const fairband_matrix* x,
                                                            const fairband_matrix* y,
                                                            int32_t paired, fairband_result* result,
                                                            fairband_error* error);

/* The change in the curves y for one unit of x, adjusted for `count` covariates; those may be NULL
 * if that is 0. x and each covariate have a row for each curve of y. One column is a number for
 * each subject; otherwise the rows are curves on the grid, such as a baseline. An intercept is
 * always fitted, and a subject counts at the points where none of its values is NaN. */
FAIRBAND_API fairband_status fairband_make_slope_band(const fairband_workspace* workspace,
                                                      const fairband_matrix* y,
                                                      const fairband_matrix* x,
                                                      const fairband_matrix* covariates,
                                                      size_t count, fairband_result* result,
                                                      fairband_error* error);

/* The same for Pearson's correlation of y with x, which with covariates is the partial one. */
FAIRBAND_API fairband_status fairband_make_correlation_band(const fairband_workspace* workspace,
                                                            const fairband_matrix* y,
                                                            const fairband_matrix* x,
                                                            const fairband_matrix* covariates,
                                                            size_t count, fairband_result* result,
                                                            fairband_error* error);

/* One group's sparse visits, in any order. Each array has an entry for each visit. A visit whose
 * time or value is NaN is left out. */
typedef struct fairband_visits {
  const int64_t* subjects; /* ids of up to 15 digits, from 0; none is in two groups */
  const double* times;
  const double* values;
  size_t length;
} fairband_visits;

/* A grid for the workspace of `count` groups, one or two: `capacity` even points over the stretch
 * that all cover, or the times themselves if there are at most 20. `*points` gets their number. */
FAIRBAND_API fairband_status fairband_visits_grid(const fairband_visits* groups, size_t count,
                                                  double* grid, size_t capacity, size_t* points,
                                                  fairband_error* error);

/* The smoothed mean of one group, or the first of two minus the second. `bandwidth` is the standard
 * deviation of the kernel, or 0 to choose it from the data. */
FAIRBAND_API fairband_status fairband_make_visits_band(const fairband_workspace* workspace,
                                                       const fairband_visits* groups, size_t count,
                                                       double bandwidth, fairband_result* result,
                                                       fairband_error* error);

/* ---- Preparing curves ----
 *
 * These give a result of the kind "curves". Its field "curves" is a matrix with a curve in each
 * row: copy it with fairband_result_numbers, and pass it on by fairband_row_major. */

/* Puts angles on one turn, so that 355 and 5 degrees become -5 and 5. `period` is one turn, such as
 * 360. If `near_curves` is NULL, the result is on the turn that most values are on already.
 * Otherwise it is on the turn nearest to those curves, which are unwrapped and on the same points.
 * Samples that are to be compared must come in one call, or the first as the others' `near_curves`.
 */
FAIRBAND_API fairband_status fairband_make_unwrapped(const fairband_matrix* x, double period,
                                                     const fairband_matrix* near_curves,
                                                     fairband_result* result,
                                                     fairband_error* error);

/* A curve for each subject. The field "ids" says whose each row is, in rising order, and "grid" has
 * the points. Pass all groups at once, so that they share those.
 *
 * If `grid` is NULL and `points` is 0, the points are the schedule that the visits keep, and a
 * missed visit is NaN. It is an error if they keep none. Otherwise each subject's visits are joined
 * by lines on `grid`, and never beyond its first and last. */
FAIRBAND_API fairband_status fairband_make_curves_of_visits(const fairband_visits* visits,
                                                            const double* grid, size_t points,
                                                            fairband_result* result,
                                                            fairband_error* error);

/* ---- Testing a band ---- */

/* Tests against `null_curve`, which is zero if NULL with a length of 0. */
FAIRBAND_API fairband_status fairband_make_test(const fairband_result* band,
                                                const double* null_curve, size_t length,
                                                fairband_result* result, fairband_error* error);

/* Whether the band lies within plus and minus `margin`: one value, or one for each grid point. */
FAIRBAND_API fairband_status fairband_make_equivalence(const fairband_result* band,
                                                       const double* margin, size_t length,
                                                       fairband_result* result,
                                                       fairband_error* error);

/* ---- Studies ---- */

/* The names of a factor's levels, in the order of their codes. */
typedef struct fairband_levels {
  const char* factor;
  const char* const* names;
  size_t length;
} fairband_levels;

/* Zero the struct, then set `size` and what you have. The rest is labelled by its number. */
typedef struct fairband_labels {
  size_t size;                   /* sizeof(fairband_labels) */
  const fairband_levels* levels; /* for any of the factors, and for the subject */
  size_t levels_length;
  const char* const* components;
  size_t components_length;
} fairband_labels;

/* Tests every effect of an experiment. `components`, `count` and `variables` are as for
 * fairband_experiment_create, and `assumptions` as for fairband_test_effect. `labels` may be NULL.
 */
FAIRBAND_API fairband_status fairband_make_study(const fairband_workspace* workspace,
                                                 const fairband_matrix* components, size_t count,
                                                 const fairband_variables* variables,
                                                 const fairband_labels* labels, int32_t assumptions,
                                                 fairband_result* result, fairband_error* error);

/* One effect by its name, such as "group:speed" or "intercept". */
FAIRBAND_API fairband_status fairband_make_effect(const fairband_result* study, const char* name,
                                                  fairband_result* result, fairband_error* error);

enum { FAIRBAND_ALL_PAIRS = -1 };

/* The family of differences between a factor's levels, which hold together. `against` is the code
 * of the level to subtract from each other one, or FAIRBAND_ALL_PAIRS. Unless `by` is NULL, the
 * differences are taken within each level of that factor. `factor` may also be an interaction, as
 * the `effect` of a fairband_comparisons may. A difference that cannot be estimated is left out,
 * with a warning.
 *
 * They are bands, in a "family". A study by FAIRBAND_METHOD_PERMUTATION gives permutation tests
 * instead, in a result of the kind "pairwise_tests". */
FAIRBAND_API fairband_status fairband_make_pairwise(const fairband_result* study,
                                                    const char* factor, const char* by,
                                                    int64_t against, fairband_result* result,
                                                    fairband_error* error);

/* The codes of two levels. The second is subtracted from the first. */
typedef struct fairband_pair {
  int64_t first;
  int64_t second;
} fairband_pair;

/* Zero the struct, then set `size`, `effect`, and at most one of `against`, `pairs` and
 * `consecutive`. Without any of those, all pairs are compared. */
typedef struct fairband_comparisons {
  size_t size; /* sizeof(fairband_comparisons) */
  /* A factor, or an interaction such as "sex:limb" for differences of differences. With a
   * covariate, as in "group:age", its slopes are compared. */
  const char* effect;
  const char* by; /* another factor, within each of whose levels to compare; or NULL */
  /* The next two have codes of the last factor that `effect` names. */
  const int64_t* against;     /* one level, to subtract from each other one; or NULL */
  const fairband_pair* pairs; /* a list of your own; or NULL */
  size_t pairs_length;
  int64_t consecutive; /* 1 for each level minus the one before it, in every factor; else 0 */
} fairband_comparisons;

/* As fairband_make_pairwise, for a choice of pairs. Fewer pairs give narrower bands. */
FAIRBAND_API fairband_status fairband_make_comparisons(const fairband_result* study,
                                                       const fairband_comparisons* comparisons,
                                                       fairband_result* result,
                                                       fairband_error* error);

/* The family of marginal means for each combination of the levels of `count` factors; with none,
 * the overall mean. Each band holds on its own. */
FAIRBAND_API fairband_status fairband_make_means(const fairband_result* study,
                                                 const char* const* factors, size_t count,
                                                 fairband_result* result, fairband_error* error);

/* The family of the covariates' slopes. Each band holds on its own. */
FAIRBAND_API fairband_status fairband_make_slopes(const fairband_result* study,
                                                  fairband_result* result, fairband_error* error);

/* The same in each combination of the levels of `count` factors. It passes over a covariate whose
 * slope is common to those levels; see FAIRBAND_SLOPES_SEPARATE. */
FAIRBAND_API fairband_status fairband_make_slopes_by(const fairband_result* study,
                                                     const char* const* factors, size_t count,
                                                     fairband_result* result,
                                                     fairband_error* error);

/* A copy of one band of a family, to test or to summarise. */
FAIRBAND_API fairband_status fairband_make_family_band(const fairband_result* family,
                                                       size_t position, fairband_result* result,
                                                       fairband_error* error);

/* A copy of one test of a result of the kind "pairwise_tests". Its p-values are its own; those of
 * the family are adjusted for the other tests. */
FAIRBAND_API fairband_status fairband_make_family_test(const fairband_result* family,
                                                       size_t position, fairband_result* result,
                                                       fairband_error* error);

/* ---- Exact tests ----
 *
 * These rearrange the data, and give a result of the kind "exact_test", which has no band. A
 * workspace must have FAIRBAND_METHOD_PERMUTATION. A permutation test uses all rearrangements if
 * there are at most options.n_resamples, and otherwise so many random ones, by options.seed.
 * `null_curve` is zero if NULL with a length of 0. */

/* Tests that the curves are symmetric about `null_curve`, by flipping their signs. */
FAIRBAND_API fairband_status fairband_make_permutation_test_of_sample(
    const fairband_workspace* workspace, const fairband_matrix* x, const double* null_curve,
    size_t length, fairband_result* result, fairband_error* error);

/* The same for x - y, where row i of x is paired with row i of y. */
FAIRBAND_API fairband_status fairband_make_permutation_test_of_pairs(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_matrix* y,
    const double* null_curve, size_t length, fairband_result* result, fairband_error* error);

/* Tests that x - null_curve and y have one law, by moving curves between the two groups.
 * `variances` chooses the t statistic, and is by default Welch. */
FAIRBAND_API fairband_status fairband_make_permutation_test_of_groups(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_matrix* y,
    int32_t variances, const double* null_curve, size_t length, fairband_result* result,
    fairband_error* error);

/* Tests that the curves are Gaussian, by their skewness and kurtosis at each point. With `groups`,
 * each group has its own mean and spread, and `labels` names the groups in messages. Both may be
 * NULL. Curves with holes are left out, with a warning. */
FAIRBAND_API fairband_status fairband_make_normality_test_of_sample(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_factor* groups,
    const fairband_labels* labels, fairband_result* result, fairband_error* error);

/* The same for the residuals of a study, on its grid. The study's options do not carry over.
 * `options` may be NULL, and their default method here is FAIRBAND_METHOD_PERMUTATION. */
FAIRBAND_API fairband_status fairband_make_normality_test_of_study(const fairband_result* study,
                                                                   const fairband_options* options,
                                                                   fairband_result* result,
                                                                   fairband_error* error);

/* ---- Power and sample size ---- */

enum {
  FAIRBAND_DESIGN_MEAN = 1,
  FAIRBAND_DESIGN_PAIRED = 2,
  FAIRBAND_DESIGN_DIFFERENCE = 3,
  FAIRBAND_DESIGN_ANOVA = 4
};
enum { FAIRBAND_RESIDUALS_GAUSSIAN = 1, FAIRBAND_RESIDUALS_RESAMPLED = 2 };

/* Called on the caller's thread between batches of simulated studies, with the size of the first
 * group and the fraction that is done at that size. It returns 0 to go on, and must not jump out.
 */
typedef int32_t (*fairband_progress)(void* context, int64_t n, double done);

/* A study that is being planned, which will be analysed with the workspace's grid and options.
 * Zero the struct, then set `size`, `effect`, and one of `pilots`, `covariances` and `fwhm`. */
typedef struct fairband_scenario {
  size_t size; /* sizeof(fairband_scenario) */
  /* The true mean or mean difference, as one row. An experiment has a row for each cell, counted
   * through the between factors and then the within ones, the last varying fastest. */
  const fairband_matrix* effect;
  /* Curves that vary as the study's will: one matrix for all groups, or one for each. For pairs
   * give their differences. With within factors, a row has one subject's conditions end to end. */
  const fairband_matrix* pilots;
  size_t pilots_length;
  const fairband_matrix* covariances; /* of single curves or paired differences; one, or one each */
  size_t covariances_length;
  const double* stretch;   /* a start and a stop, outside which the effect is 0; or NULL */
  const double* detect_in; /* a start and a stop, outside which no finding counts; or NULL */
  /* From here to the correlation, the fields are for FAIRBAND_DESIGN_ANOVA. */
  const fairband_levels* between;
  size_t between_length;
  const fairband_levels* within;
  size_t within_length;
  const char* term; /* the effect to test, such as "group:speed": the interaction of all factors */
  const double* correlation; /* between a subject's conditions, if the pilot has single curves */
  const char* settings; /* other options in your own words, for the summary and the paragraph */
  fairband_progress progress;
  void* context;     /* for `progress` */
  int64_t n_samples; /* the studies to simulate: 2000, or 400 for a method that resamples */
  uint64_t seed;
  int32_t workers;     /* threads, which do not change the result: 1 */
  int32_t design;      /* mean */
  int32_t residuals;   /* resampled if 30 pilot curves cover each point, else Gaussian */
  int32_t assumptions; /* a sum of FAIRBAND_ASSUME_ flags */
  /* To plan without a pilot: the curves' smoothness, as a full width at half maximum in the grid's
   * units. Their standard deviation is then 1, so `effect` is Cohen's d. */
  double fwhm;
} fairband_scenario;

/* The chance that the study finds the effect. `n` has `length` counts of subjects: one for all
 * groups, or one for each. The warnings include those about the pilots. */
FAIRBAND_API fairband_status fairband_make_power(const fairband_workspace* workspace,
                                                 const fairband_scenario* scenario,
                                                 const int64_t* n, size_t length,
                                                 fairband_result* result, fairband_error* error);

/* The smallest study that finds the effect with the chance `power`. For a difference, `ratio` is
 * the size of the second group over that of the first; otherwise pass 1. */
FAIRBAND_API fairband_status fairband_make_sample_size(const fairband_workspace* workspace,
                                                       const fairband_scenario* scenario,
                                                       double power, double ratio,
                                                       fairband_result* result,
                                                       fairband_error* error);

#ifdef __cplusplus
}
#endif

#endif /* FAIRBAND_H */
