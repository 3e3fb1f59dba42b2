// Reading ELF files.
#include "formats/input_error.h"
#include "formats/output_file.h"
#include "test/sim/mcu/probe.h"
#include "test/sim/mcu/workspace.h"

namespace bc100::sim {
namespace {

using testing::IsSubstring;

std::string Refusal(const std::string& path) {
  try {
    LoadElf(path);
  } catch (const formats::InputError& error) {
    return error.what();
  }
  return "";
}

class McuElf : public Workspace {
 protected:
  std::string Compile(const std::string& flags, const std::string& source = "int main() {}") {
    formats::WriteFile(Path("a.cpp"), source);
    EXPECT_EQ(Shell("avr-g++ " + flags + " " + Path("a.cpp") + " -o " + Path("a.elf")), 0) << output();
    return Path("a.elf");
  }
};

TEST_F(McuElf, GivesTheBytesThatObjcopyDoesAndTheSymbols) {
  const std::string path = Compile("-mmcu=attiny461 -Wl,--defsym,answer=42",
                                   "#include <avr/eeprom.h>\n FUSES = {1, 2, 3}; char kept[] EEMEM = {7, 8};"
                                   "long data = 9; int main() {}");
  ASSERT_EQ(Shell("avr-objcopy -O binary -j .text -j .data " + path + " " + Path("flash")), 0);
  const Firmware firmware = LoadElf(path);
  EXPECT_EQ(std::string(firmware.flash.begin(), firmware.flash.end()), Read(Path("flash")));
  EXPECT_EQ(firmware.eeprom, (std::vector<uint8_t>{7, 8}));
  EXPECT_EQ(firmware.fuses, (Fuses{1, 2, 3}));
  EXPECT_EQ(firmware.part, Part::kAttiny461);
  EXPECT_EQ(firmware.Find("data")->address, 0x60U);
  EXPECT_EQ(firmware.Find("data")->size, 4U);
  EXPECT_EQ(firmware.Find("answer")->address, 42U);
  EXPECT_FALSE(firmware.Find("absent"));
}

TEST_F(McuElf, NamesWhatIsWrongWithAFile) {
  EXPECT_PRED_FORMAT2(IsSubstring, Path("absent"), Refusal(Path("absent")));
  EXPECT_PRED_FORMAT2(IsSubstring, "not an ELF", Refusal("Makefile"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not built for an AVR", Refusal("/bin/sh"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not a linked program", Refusal(Compile("-mmcu=attiny861 -c")));
  EXPECT_PRED_FORMAT2(IsSubstring, "-mmcu=attiny861", Refusal(Compile("-mmcu=atmega644")));
  EXPECT_PRED_FORMAT2(IsSubstring, "-mmcu=attiny861", Refusal(Compile("-mmcu=attiny85")));
}

TEST_F(McuElf, RefusesAFileCutShortAnywhere) {
  const std::string whole = Read(ProbePath("core"));
  for (size_t length = 0; length < whole.size(); length += length < 200 ? 7 : 997) {
    formats::WriteFile(Path("cut.elf"), whole.substr(0, length));
    EXPECT_NE(Refusal(Path("cut.elf")), "") << length;
  }
}

}  // namespace
}  // namespace bc100::sim
