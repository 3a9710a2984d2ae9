// fairband._cpu: names the CPU path to import, without loading either.
#include <Python.h>

#include "fairband/detail/numerics/cpu.hpp"

PyMODINIT_FUNC PyInit__cpu() {
  static PyModuleDef definition = {
      PyModuleDef_HEAD_INIT, "_cpu", nullptr, -1, nullptr, nullptr, nullptr, nullptr, nullptr};
#ifdef FAIRBAND_HAS_AVX2_MODULE
  const char* const path = fairband::detail::use_avx2() ? "avx2" : "baseline";
#else
  const char* const path = "baseline";
#endif
  PyObject* const created = PyModule_Create(&definition);
  if (created != nullptr && PyModule_AddStringConstant(created, "path", path) < 0) {
    Py_DECREF(created);
    return nullptr;
  }
  return created;
}
