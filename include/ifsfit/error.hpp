// Everything that the library throws. Each message is one line that names its cause.
#pragma once

#include <stdexcept>

namespace ifsfit {

/// The work failed through no fault of its input.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, a path or an option cannot be used.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A GPU is missing, out of memory or lost.
class DeviceError : public Error {
 public:
  using Error::Error;
};

}  // namespace ifsfit
