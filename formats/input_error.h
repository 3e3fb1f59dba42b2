#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace bc100::formats {

/// Something that the user gave us cannot be used. The command prints what() and exits with status 2, so
/// the text should name the value, the cause and the fix.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
  InputError(const std::string& file, const std::string& message) : InputError(file + ": " + message) {}
  InputError(const std::string& file, std::size_t line, const std::string& message)
      : InputError(file + ":" + std::to_string(line), message) {}
};

}  // namespace bc100::formats
