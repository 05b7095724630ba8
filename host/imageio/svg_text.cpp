#include "imageio/svg_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <pugixml.hpp>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kFixedStroke = "non-scaling-stroke";

std::string resolved_once(std::string_view text) {
  constexpr std::size_t kLongestValue = 200;
  std::map<std::string_view, std::string_view> values;
  for (std::size_t at = 0; (at = text.find("--", at)) != std::string_view::npos; at += 2) {
    const std::string_view rest = text.substr(at, kLongestValue);
    const std::size_t colon = rest.find_first_of(":,)>;");
    if (colon != std::string_view::npos && rest[colon] == ':')
      values.emplace(
          trimmed(rest.substr(0, colon)),
          trimmed(rest.substr(colon + 1, rest.find_first_of(";}\"'<", colon) - colon - 1)));
  }
  std::string resolved;
  for (std::size_t at = 0; (at = text.find("var(")) != std::string_view::npos;) {
    resolved += text.substr(0, at);
    text.remove_prefix(at + 4);
    std::size_t end = 0;
    for (int open = 1; end < std::min(text.size(), kLongestValue); ++end) {
      open += text[end] == '(' ? 1 : 0;
      if (text[end] == ')' && --open == 0) break;
    }
    const std::size_t comma = std::min(text.substr(0, end).find(','), end);
    const auto known = values.find(trimmed(text.substr(0, comma)));
    resolved +=
        known != values.end()
            ? known->second
            : (comma < end ? trimmed(text.substr(comma + 1, end - comma - 1)) : "currentColor");
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return resolved.append(text);
}

/// By how much a list of transforms multiplies areas.
double area_factor(std::string_view transforms) {
  double factor = 1;
  for (const std::string_view each : split(transforms, ")")) {
    const std::vector<std::string_view> words = split(each, "(, \t\n");
    const auto number = [&](std::size_t at) { return parse_number(words[at]).value_or(1); };
    if (words.size() > 1 && words[0] == "scale") factor *= number(1) * number(words.size() - 1);
    if (words.size() > 4 && words[0] == "matrix")
      factor *= number(1) * number(4) - number(2) * number(3);
  }
  return std::abs(factor);
}

}  // namespace

std::string with_variables_resolved(std::string_view text) {
  // A variable's value may be another.
  return text.find("var(") == std::string_view::npos ? std::string(text)
                                                     : resolved_once(resolved_once(text));
}

std::string style_for_fixed_strokes(std::string_view text, double pixels_per_unit) {
  pugi::xml_document document;
  if (text.find(kFixedStroke) == std::string_view::npos ||
      !document.load_buffer(text.data(), text.size()))
    return {};
  const pugi::xml_node marked = document.find_node([](pugi::xml_node node) {
    return std::ranges::any_of(node.attributes(), [](pugi::xml_attribute attribute) {
      return std::string_view(attribute.value()).find(kFixedStroke) != std::string_view::npos;
    });
  });
  const auto is_shape = [](pugi::xml_node node) {
    return node.attribute("d") || node.attribute("points") || node.attribute("x1");
  };
  double width = 0;
  for (pugi::xml_node node = marked.empty() ? document.find_node(is_shape) : marked; !node.empty();
       node = node.parent()) {
    pixels_per_unit *= std::sqrt(area_factor(node.attribute("transform").value()));
    if (width == 0) width = node.attribute("stroke-width").as_double();
  }
  return fmt::format("{} {{ stroke-width: {} !important; vector-effect: none !important }}",
                     marked.empty() ? "*" : "[vector-effect], [style*=non-scaling-stroke]",
                     (width > 0 ? width : 1) / pixels_per_unit);
}

}  // namespace ifsfit
