#include "formats/strings.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace bc100::formats {
namespace {

constexpr std::size_t kLongestQuote = 60;
constexpr std::array<std::string_view, 7> kBlanks{" ", "\t", "\n", "\u00A0", "\u202F", "\u200B", "\uFEFF"};

std::size_t EditDistance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

bool IsContinuationByte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

}  // namespace

std::string_view Trim(std::string_view text) {
  const auto printable = [](char letter) { return letter > ' ' && letter <= '~'; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (printable(text.front()) && printable(text.back())) break;
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string Lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string Quote(std::string_view text) {
  std::size_t length = std::min(text.size(), kLongestQuote);
  while (length > 0 && length < text.size() && IsContinuationByte(text[length])) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

bool IsListed(std::string_view word, std::string_view list) {
  if (word.find(' ') != std::string_view::npos) return false;
  return list.find(std::string(" ").append(word).append(" ")) != std::string_view::npos;
}

std::string Join(const std::vector<std::string>& words, std::string_view separator) {
  std::string joined;
  for (const std::string& word : words) joined.append(&word == words.data() ? "" : separator).append(word);
  return joined;
}

std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string Nearest(std::string_view word, const std::vector<std::string>& known) {
  const std::string lower = Lower(word.substr(0, kLongestQuote));
  std::string nearest;
  std::size_t least = SIZE_MAX;
  for (const std::string& candidate : known) {
    const std::size_t distance = EditDistance(lower, Lower(candidate));
    const bool lacks_unit = candidate.starts_with(lower + '_');
    const bool near = lacks_unit || distance <= (std::max(lower.size(), candidate.size()) + 2) / 3;
    if (near && distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string Suggest(std::string_view word, const std::vector<std::string>& known) {
  if (const std::string nearest = Nearest(word, known); !nearest.empty()) {
    return "did you mean " + nearest + "?";
  }
  return known.empty() ? "remove it" : "use one of " + Join(known, ", ");
}

}  // namespace bc100::formats
