#include "report/markup.hpp"

#include <fmt/core.h>

#include "ifsfit/text.hpp"

namespace ifsfit {

std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char letter : to_utf8(printable(text))) {
    const bool special = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
    escaped += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return escaped;
}

std::string url_path(std::string_view path) {
  std::string encoded = "./";
  for (const unsigned char byte : path) {
    const bool plain =
        (byte < 0x80 && std::isalnum(byte) != 0) || byte == '/' || byte == '.' || byte == '-';
    encoded += plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::string csv_text(std::string_view text) {
  std::string quoted = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char letter : to_utf8(text)) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string png_data_url(std::string_view png) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string url = "data:image/png;base64,";
  for (std::size_t at = 0; at < png.size(); at += 3) {
    const std::string_view group = png.substr(at, 3);
    std::uint32_t bits = 0;
    for (std::size_t index = 0; index < group.size(); ++index)
      bits |= static_cast<unsigned char>(group[index]) << (16 - 8 * index);
    for (std::size_t index = 0; index < 4; ++index)
      url += index <= group.size() ? kDigits[bits >> (18 - 6 * index) & 63] : '=';
  }
  return url;
}

std::string hex_color(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

std::string fill_template(std::string_view page, const std::map<std::string, std::string>& values) {
  std::string filled;
  for (std::size_t open = page.find("{{"); open != std::string_view::npos; open = page.find("{{")) {
    const std::size_t close = page.find("}}", open);
    filled.append(page.substr(0, open))
        .append(values.at(std::string(page.substr(open + 2, close - open - 2))));
    page.remove_prefix(close + 2);
  }
  return filled.append(page);
}

std::string markdown_text(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(to_utf8(text))) {
    if (std::string_view("\\`*_[]<>|&~$!#").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string latex_text(std::string_view text) {
  static const std::map<char, std::string_view> kNamed{{'\\', "backslash"},  {'~', "asciitilde"},
                                                       {'^', "asciicircum"}, {'<', "less"},
                                                       {'>', "greater"},     {'|', "bar"}};
  std::string escaped;
  for (const char letter : printable(to_utf8(text))) {
    if (kNamed.contains(letter))
      escaped += fmt::format("\\text{}{{}}", kNamed.at(letter));
    else if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos)
      escaped += {'\\', letter};
    // At the start of a row, these two would be read as options of the line break.
    else if (letter == '[' || letter == '*')
      escaped += {'{', letter, '}'};
    else
      escaped += letter;
  }
  return escaped;
}

}  // namespace ifsfit
