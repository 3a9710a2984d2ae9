// The table of the C interface's calls into the core, compiled once for each CPU path.
//
// They are all in this one unit, since every further unit would compile Eigen and the solvers anew.
#include "engine.hpp"

#include "angles.hpp"
#include "array_calls.hpp"
#include "bands.hpp"
#include "exact_tests.hpp"
#include "fields.hpp"
#include "handles.hpp"
#include "planning.hpp"
#include "studies.hpp"
#include "visits.hpp"
#include "words.hpp"

namespace fairband::capi {
namespace {

#ifdef FAIRBAND_AVX2
constexpr const char* cpu_path = "avx2";
#else
constexpr const char* cpu_path = "baseline";
#endif

#define FAIRBAND_ENTRY(name, count) name,
constexpr Engine engine = {cpu_path, FAIRBAND_ENGINE_FUNCTIONS(FAIRBAND_ENTRY)};

}  // namespace
}  // namespace fairband::capi

#ifdef FAIRBAND_AVX2_ENGINE
const fairband::capi::Engine* fairband_private_avx2_engine() { return &fairband::capi::engine; }
#else
const fairband::capi::Engine* fairband::capi::baseline_engine() { return &engine; }
#endif
