// Defines the functions of a module or a class, all through one pybind11 signature.
//
// pybind11 compiles a dispatcher, with its docstring and overload rules, for every signature. That
// was a quarter of the build, and a private module with positional arguments needs none of it.
#pragma once

#include <pybind11/pybind11.h>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace fairband::bindings {

namespace py = pybind11;

class Scope {
 public:
  explicit Scope(py::object scope) : scope_(std::move(scope)) {}

  /// A function, or a lambda without captures. In a class it is a method, and takes self first.
  template <class Function>
  Scope& def(const char* name, Function function) {
    scope_.attr(name) = wrap(name, erased(+function), PyType_Check(scope_.ptr()));
    return *this;
  }

  /// A read-only attribute of a class.
  template <class Function>
  Scope& property(const char* name, Function getter) {
    const py::handle type(reinterpret_cast<PyObject*>(&PyProperty_Type));
    scope_.attr(name) = type(wrap(name, erased(+getter), false));
    return *this;
  }

 private:
  using Pointer = void (*)();

  struct Erased {
    Pointer function;
    py::object (*call)(Pointer, PyObject*);
    std::size_t count;
  };

  template <class Result, class... Arguments, std::size_t... Places>
  static py::object call(Result (*function)(Arguments...), PyObject* given,
                         std::index_sequence<Places...>) {
    // A class of the core is passed by reference, and all else as a temporary.
    const auto run = [&]() -> Result {
      return function(converted<Arguments>(PyTuple_GET_ITEM(given, Places))...);
    };
    if constexpr (std::is_void_v<Result>) {
      return run(), py::none();
    } else if constexpr (std::is_base_of_v<py::object, Result>) {
      return run();
    } else {
      return py::cast(run());
    }
  }

  template <class Argument, class Plain = std::decay_t<Argument>>
  static decltype(auto) converted(py::handle given) {
    constexpr bool bound =
        std::is_base_of_v<py::detail::type_caster_generic, py::detail::make_caster<Plain>>;
    return given.cast<std::conditional_t<bound, Argument, Plain>>();
  }

  template <class Result, class... Arguments>
  static Erased erased(Result (*function)(Arguments...)) {
    return {reinterpret_cast<Pointer>(function),
            [](Pointer own, PyObject* given) {
              return call(reinterpret_cast<decltype(function)>(own), given,
                          std::index_sequence_for<Arguments...>());
            },
            sizeof...(Arguments)};
  }

  static py::object wrap(const char* name, Erased erased, bool is_method) {
    const py::cpp_function function(
        [erased](const py::args& given) {
          if (given.size() != erased.count) throw py::type_error("wrong number of arguments");
          return erased.call(erased.function, given.ptr());
        },
        py::name(name));
    return is_method ? py::reinterpret_steal<py::object>(PyInstanceMethod_New(function.ptr()))
                     : py::object(function);
  }

  py::object scope_;
};

}  // namespace fairband::bindings
