// Any bytes must give an InputError, or a memory that fits and survives being written and read again.
#include <cstdlib>

#include "formats/input_error.h"
#include "formats/intel_hex.h"
#include "formats/text_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size) {
  namespace formats = bc100::formats;
  constexpr std::size_t kMemoryBytes = 512;
  std::vector<uint8_t> memory;
  try {
    const std::string text = formats::DecodeText({reinterpret_cast<const char*>(data), size}, "fuzz");
    memory = formats::ParseIntelHex(text, "fuzz", kMemoryBytes);
  } catch (const formats::InputError&) {
    return 0;
  }
  if (formats::ParseIntelHex(formats::FormatIntelHex(memory), "fuzz", kMemoryBytes) != memory) std::abort();
  return 0;
}
