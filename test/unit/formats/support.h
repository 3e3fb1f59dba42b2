#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "formats/input_error.h"

namespace bc100::formats {

/// The message of the InputError that `action` throws.
inline std::string ErrorOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

#define EXPECT_REFUSED(statement, message) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, message, ErrorOf([&] { statement; }))

inline std::string Repeat(const std::string& text, std::size_t times) {
  std::string repeated;
  for (std::size_t i = 0; i < times; ++i) repeated += text;
  return repeated;
}

}  // namespace bc100::formats
