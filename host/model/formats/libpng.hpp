#pragma once

#include <png.h>

#include <array>
#include <csetjmp>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

#include "ifsfit/error.hpp"

namespace ifsfit {

/// Owns libpng's state. No exception may pass through a C library, so its errors jump to guarded().
class Png {
 public:
  enum class Mode { kRead, kWrite };

  explicit Png(Mode mode) : mode_(mode) {
    const auto create = mode == Mode::kRead ? png_create_read_struct : png_create_write_struct;
    state = create(
        PNG_LIBPNG_VER_STRING, &cause_,
        [](png_structp failed, png_const_charp cause) {
          auto& kept = *static_cast<Cause*>(png_get_error_ptr(failed));
          static_cast<void>(std::snprintf(kept.data(), kept.size(), "%s", cause));
          png_longjmp(failed, 1);
        },
        [](png_structp, png_const_charp) {});
    if (state == nullptr) throw std::bad_alloc();
    info = png_create_info_struct(state);
    png_set_user_limits(state, INT32_MAX, INT32_MAX);  // We have our own limit.
  }
  /// To read these bytes, which must outlive it.
  explicit Png(std::string_view file) : Png(Mode::kRead) {
    unread_ = file;
    png_set_read_fn(state, &unread_, [](png_structp own, png_bytep out, std::size_t count) {
      auto& unread = *static_cast<std::string_view*>(png_get_io_ptr(own));
      if (unread.copy(reinterpret_cast<char*>(out), count) < count) png_error(own, kRanOut);
      unread.remove_prefix(count);
    });
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;
  ~Png() {
    if (mode_ == Mode::kRead) {
      png_destroy_read_struct(&state, &info, nullptr);
    } else {
      png_destroy_write_struct(&state, &info);
    }
  }

  /// `calls` may be jumped out of, so it must own nothing.
  template <class Calls>
  void guarded(const Calls& calls) {
    if (setjmp(png_jmpbuf(state)) == 0) return calls();
    if (mode_ == Mode::kWrite) throw Error(std::string("cannot write the PNG: ") + cause_.data());
    if (std::string_view(cause_.data()) == kRanOut) throw InputError("the file is truncated");
    throw InputError(std::string("the PNG is damaged: ") + cause_.data());
  }

  png_structp state = nullptr;
  png_infop info = nullptr;

 private:
  static constexpr const char* kRanOut = "out of data";
  using Cause = std::array<char, 200>;

  Mode mode_;
  std::string_view unread_;
  Cause cause_{};
};

}  // namespace ifsfit
