// Small string helpers that the readers share.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bc100::formats {

/// Without leading and trailing blanks, which include no-break and zero-width spaces.
std::string_view Trim(std::string_view text);

/// ASCII letters in lower case, and everything else as it was.
std::string Lower(std::string_view text);

/// In quotes, cut short and without control characters: user text that is safe to put in a message.
std::string Quote(std::string_view text);

/// Whether `word` is in `list`, which has a space before and after each of its words.
bool IsListed(std::string_view word, std::string_view list);

std::string Join(const std::vector<std::string>& words, std::string_view separator);

/// Removes the first line from `text` and returns it without its "\n".
std::string_view TakeLine(std::string_view& text);

/// The one of `known` that `word` most resembles, or "" if none is near.
std::string Nearest(std::string_view word, const std::vector<std::string>& known);

/// "did you mean x?" if one of `known` is near `word`, and otherwise "use one of x, y, z".
std::string Suggest(std::string_view word, const std::vector<std::string>& known);

}  // namespace bc100::formats
