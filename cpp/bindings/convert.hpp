// Conversions between NumPy arrays and the core's types. The Python layer has already given each
// argument its dtype and number of dimensions; they are checked again only to keep memory safe.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <string>
#include <type_traits>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/doubts.hpp"
#include "fairband/findings.hpp"
#include "fairband/options.hpp"
#include "fairband/variables.hpp"
#include "gil.hpp"
#include "scope.hpp"

namespace fairband::bindings {

template <class Scalar>
using Dense = py::array_t<Scalar, py::array::c_style | py::array::forcecast>;
using Doubles = Dense<double>;
using Columns = py::array_t<double, py::array::f_style | py::array::forcecast>;

void bind_anova(py::module_& core);
void bind_band(py::module_& core);
void bind_data(py::module_& core);
void bind_decimals(py::module_& core);
void bind_designs(py::module_& core);
void bind_options(py::module_& core);
void bind_power(py::module_& core);
Options options_of(const py::dict& given);
Variables variables_of(const py::tuple& given);  ///< (between, within, covariates, subject)

template <class Scalar>
Eigen::Map<const Eigen::Matrix<Scalar, Eigen::Dynamic, 1>> vector_of(const Dense<Scalar>& array) {
  return {array.data(), array.size()};
}

inline Eigen::Map<const Matrix> matrix_of(const Columns& array) {
  return {array.data(), array.shape(0), array.shape(1)};
}

/// Views of the last two axes of an array, which can be taken without the GIL.
class Samples {
 public:
  Samples(const py::array& array, py::ssize_t dimensions)
      : data_(static_cast<const char*>(array.data())),
        single_(!py::isinstance<py::array_t<double>>(array)) {
    if (array.ndim() != dimensions || (single_ && !py::isinstance<py::array_t<float>>(array))) {
      throw py::type_error("expected a float32 or float64 array of curves");
    }
    const py::ssize_t size = single_ ? sizeof(float) : sizeof(double);
    rows_ = array.shape(dimensions - 2);
    cols_ = array.shape(dimensions - 1);
    row_stride_ = array.strides(dimensions - 2) / size;
    col_stride_ = array.strides(dimensions - 1) / size;
    sample_bytes_ = array.strides(0);
  }

  Curves operator()(Index sample) const {
    const void* const start = data_ + sample * sample_bytes_;
    if (single_) return {static_cast<const float*>(start), rows_, cols_, row_stride_, col_stride_};
    return {static_cast<const double*>(start), rows_, cols_, row_stride_, col_stride_};
  }

 private:
  const char* data_;
  bool single_;
  Index rows_, cols_, row_stride_, col_stride_, sample_bytes_;
};

inline Curves curves_of(const py::array& array) { return Samples(array, 2)(0); }

/// A copy or, given the object that owns the values, a read-only view. NumPy's own copy would give
/// up the lock, which gil.hpp must be in charge of.
template <class Plain>
py::array to_array(const Plain& values, py::handle owner = {}) {
  using Scalar = typename Plain::Scalar;
  constexpr Index size = sizeof(Scalar);
  const Scalar* const viewed = owner ? values.data() : nullptr;
  py::array array =
      Plain::IsVectorAtCompileTime
          ? py::array_t<Scalar>(values.size(), viewed, owner)
          : py::array_t<Scalar>({values.rows(), values.cols()},
                                {values.rowStride() * size, values.colStride() * size}, viewed,
                                owner);
  if (owner) {
    py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  } else {
    std::copy_n(values.data(), values.size(), static_cast<Scalar*>(array.mutable_data()));
  }
  return array;
}

inline py::list intervals_of(const std::vector<IntervalTest>& tests) {
  py::list intervals;
  for (const IntervalTest& i : tests) {
    intervals.append(py::make_tuple(i.start, i.stop, i.share, i.level, i.pvalue, i.reject));
  }
  return intervals;
}

inline py::tuple doubts_of(const Doubts& d) {
  return py::make_tuple(d.skewed, d.zero_curves, d.zero_sample, d.zero_curve, d.period,
                        d.wrap_point);
}

/// A field of the options or of a stored band. `name` is what errors call it.
template <class Value>
Value imported(py::handle given, const char* name) {
  if constexpr (std::is_enum_v<Value>) {
    return from_name<Value>(given.cast<std::string>(), name);
  } else if constexpr (!std::is_base_of_v<Eigen::EigenBase<Value>, Value>) {
    return given.cast<Value>();
  } else if constexpr (Value::IsVectorAtCompileTime) {
    return vector_of(given.cast<Dense<typename Value::Scalar>>());
  } else {
    const auto array = given.cast<Columns>();
    return array.size() > 0 ? Value(matrix_of(array)) : Value();
  }
}

}  // namespace fairband::bindings
