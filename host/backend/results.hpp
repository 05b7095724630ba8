// A call's result is a vector, or a struct whose static `vectors` ties its members together. That
// is enough to count, join and compare any of them.
#pragma once

#include <span>
#include <string>
#include <tuple>
#include <vector>

namespace ifsfit {

template <class... Ranges>
std::size_t bytes_in(const Ranges&... ranges) {
  return (std::span(ranges).size_bytes() + ... + 0);
}

template <class Result>
auto vectors_of(Result& result) {
  if constexpr (requires { result.data(); })
    return std::tie(result);
  else
    return std::remove_const_t<Result>::vectors(result);
}

template <class Result>
std::size_t bytes_of_result(const Result& result) {
  return std::apply([](const auto&... each) { return bytes_in(each...); }, vectors_of(result));
}

/// All of its bytes, end to end.
template <class Result>
std::string bits_of_result(const Result& result) {
  std::string bits;
  std::apply(
      [&](const auto&... each) {
        (bits.append(reinterpret_cast<const char*>(each.data()), bytes_in(each)), ...);
      },
      vectors_of(result));
  return bits;
}

template <class Result>
void append_result(Result& all, const Result& more) {
  std::apply(
      [&](auto&... to) {
        std::apply(
            [&](const auto&... from) { (to.insert(to.end(), from.begin(), from.end()), ...); },
            vectors_of(more));
      },
      vectors_of(all));
}

}  // namespace ifsfit
