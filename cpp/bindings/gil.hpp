// Giving up Python's lock, and taking it again.
//
// At exit, Python before 3.14 ends a daemon thread that asks for the lock, by unwinding its stack.
// That would abort the process at the first destructor, or free Python objects without the lock. So
// such a thread goes to sleep for good, as it does in later versions. That is why
// pybind11's gil_scoped_release is not used.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <memory>
#include <thread>

#include "fairband/types.hpp"

#ifdef _MSC_VER
#define FAIRBAND_NEVER_INLINE __declspec(noinline)
#else
#define FAIRBAND_NEVER_INLINE __attribute__((noinline))
#endif

namespace fairband::bindings {

namespace py = pybind11;

/// Runs a `call` into Python's C interface. Such a call throws nothing, so if the stack unwinds
/// through here, Python is ending the thread. The function must not be inlined into a destructor,
/// where the compiler could skip its cleanup.
template <class Call>
FAIRBAND_NEVER_INLINE void sleep_if_ended(Call&& call) {
  struct Sleeper {
    bool returned = false;
    ~Sleeper() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } sleeper;
  call();
  sleeper.returned = true;
}

struct Release {
  PyThreadState* state = PyEval_SaveThread();
  ~Release() {
    sleep_if_ended([this] { PyEval_RestoreThread(state); });
  }
};

template <class Work>
auto without_gil(Work&& work) {
  const Release release;
  return work();
}

/// Runs `call` with the lock, from any thread. It returns false if it has set a Python error.
template <class Call>
void with_gil(Call&& call) {
  struct Hold {
    PyGILState_STATE state;
    ~Hold() { PyGILState_Release(state); }
  };
  PyGILState_STATE state{};
  bool succeeded = false;
  sleep_if_ended([&] {
    state = PyGILState_Ensure();
    succeeded = call();
  });
  const Hold hold{state};
  if (!succeeded) throw py::error_already_set();
}

/// Lets work take the lock 20 times a second at most. Its copies keep one time, so that many short
/// tasks, each with a copy, count as one long one.
class Pace {
 public:
  bool is_due() const {
    const auto now = Clock::now();
    if (now - *last_ < std::chrono::milliseconds(50)) return false;
    *last_ = now;
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::shared_ptr<Clock::time_point> last_ = std::make_shared<Clock::time_point>(Clock::now());
};

/// Lets Ctrl-C stop long work.
inline Heartbeat signal_check() {
  return [pace = Pace()] {
    if (pace.is_due()) with_gil([] { return PyErr_CheckSignals() == 0; });
  };
}

/// Passes the fraction that is done to a Python function, which the caller keeps alive.
inline Progress progress_to(py::handle function) {
  return [function, pace = Pace()](double done) {
    if (!pace.is_due()) return;
    with_gil([&] {
      PyObject* const result = PyObject_CallFunction(function.ptr(), "d", done);
      Py_XDECREF(result);
      return result != nullptr;
    });
  };
}

}  // namespace fairband::bindings
