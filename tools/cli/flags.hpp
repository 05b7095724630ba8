// Declares flags to CLI11.
#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "flag_values.hpp"

namespace ifsfit::cli {

/// One command's flags. Every value goes through our own parsers, so that all errors read alike.
class Flags {
 public:
  explicit Flags(CLI::App* command) : command_(command) {}

  template <class Assign>
  CLI::Option* parsed(const std::string& name, const std::string& form, const std::string& help,
                      const Assign& assign) const {
    const std::function<void(const std::string&)> checked = [name,
                                                             assign](const std::string& text) {
      try {
        assign(text);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{} {}, not {}", name.substr(0, name.find(',')), error.what(),
                                     excerpt(text)));
      }
    };
    return command_->add_option_function(name, checked, help)->type_name(form);
  }

  template <class Number, class Place>
  CLI::Option* number(const std::string& name, Place& place, double low, double high,
                      const std::string& help) const {
    constexpr bool kWhole = std::is_integral_v<Number>;
    return parsed(name, kWhole ? "N" : "X", help, [&place, low, high](const std::string& text) {
      const std::string form =
          fmt::format("a {}number from {} to {}", kWhole ? "whole " : "", low, high);
      place = static_cast<Number>(parse_numbers(text, 1, low, high, kWhole, form).front());
    });
  }

  template <class Value, class Place>
  void choice(const std::string& name, Place& place, const std::map<std::string, Value>& words,
              const std::string& help) const {
    std::string form;
    for (const auto& word : words) form += (form.empty() ? "" : "|") + word.first;
    parsed(name, form, help, [&place, words, form](const std::string& text) {
      require(words.contains(lower_case(text)), "must be " + form);
      place = words.at(lower_case(text));
    });
  }

  CLI::Option* path(const std::string& name, Path& place, const std::string& help) const {
    return parsed(name, "PATH", help, [&place](const std::string& text) {
      require(!text.empty(), "must be a path");
      place = text;
    });
  }

  void paths(const std::string& name, std::vector<Path>& place, const std::string& help) const {
    const std::function<void(const std::vector<std::string>&)> assign =
        [&place](const auto& texts) { place.assign(texts.begin(), texts.end()); };
    command_->add_option_function(name, assign, help)->type_name("PATH")->required();
  }

  /// It may be given any number of times.
  void texts(const std::string& name, const std::string& form, std::vector<std::string>& place,
             const std::string& help) const {
    command_->add_option(name, place, help)->type_name(form)->allow_extra_args(false);
  }

  void counts(const std::string& name, std::vector<int>& place, double low, double high,
              const std::string& help) const {
    parsed(name, "N,...", help, [&place, low, high](const std::string& text) {
      const std::string form = fmt::format("whole numbers from {} to {}", low, high);
      const auto numbers =
          parse_numbers(text, 1 + std::ranges::count(text, ','), low, high, true, form);
      place.assign(numbers.begin(), numbers.end());
    });
  }

  void text(const std::string& name, const std::string& form, std::string& place,
            const std::string& help) const {
    parsed(name, form, help, [&place](const std::string& value) { place = value; });
  }

  void flag(const std::string& name, bool& place, const std::string& help) const {
    command_->add_flag(name, place, help);
  }

  void help_flag(const std::string& name, const std::string& description) const {
    command_->set_help_all_flag(name, description);
  }

 private:
  CLI::App* command_;
};

}  // namespace ifsfit::cli
