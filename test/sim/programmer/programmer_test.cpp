// The simulated programmer and the chip behind it.
#include "formats/input_error.h"
#include "formats/output_file.h"
#include "sim/programmer/chip_folder.h"
#include "sim/programmer/stk500.h"
#include "test/sim/mcu/workspace.h"

namespace bc100::sim {
namespace {

using Bytes = std::vector<uint8_t>;

IspChip EnteredChip(Part part = Part::kAttiny861) {
  IspChip chip{ChipMemories(part)};
  EXPECT_TRUE(chip.Enter());
  return chip;
}

TEST(Isp, EraseHonoursEesave) {
  for (const auto& [high_fuse, left] : {std::pair<uint8_t, int>{0xDF, 0xFF}, {0xD7, 0x42}}) {
    IspChip chip = EnteredChip();
    chip.Execute({0xC0, 0x01, 0x02, 0x42});
    chip.Execute({0xAC, 0xA8, 0x00, high_fuse});
    chip.Execute({0xAC, 0x80, 0x00, 0x00});
    EXPECT_EQ(chip.Execute({0xA0, 0x01, 0x02, 0x00}), left);
  }
}

TEST(Isp, FlashOnlyLosesBitsUntilErased) {
  IspChip chip = EnteredChip();
  for (const uint8_t value : Bytes{0xF3, 0x3F}) {
    chip.Execute({0x48, 0x00, 0x01, value});
    chip.Execute({0x4C, 0x00, 0x20, 0x00});
  }
  EXPECT_EQ(chip.memories().flash[0x43], 0x33);
  chip.Execute({0xAC, 0x80, 0x00, 0x00});
  EXPECT_EQ(chip.memories(), ChipMemories(Part::kAttiny861));
}

TEST(Isp, AnEepromPageWritesOnlyTheBytesLoaded) {
  IspChip chip = EnteredChip();
  chip.Execute({0xC0, 0x00, 0x08, 0x11});
  chip.Execute({0xC1, 0x00, 0x02, 0x22});
  chip.Execute({0xC2, 0x00, 0x08, 0x00});
  EXPECT_EQ(Bytes(&chip.memories().eeprom[8], &chip.memories().eeprom[12]), (Bytes{0x11, 0xFF, 0x22, 0xFF}));
}

TEST(Isp, ResetDebugWireAndClockFusesLockTheProgrammerOut) {
  for (const IspChip::Instruction& write :
       {IspChip::Instruction{0xAC, 0xA8, 0, 0x5F}, {0xAC, 0xA8, 0, 0x9F}, {0xAC, 0xA0, 0, 0xFF}}) {
    IspChip chip = EnteredChip();
    chip.Execute(write);
    EXPECT_FALSE(chip.Enter());
    EXPECT_FALSE(chip.Execute({0x30, 0, 0, 0}));
  }
}

TEST(Isp, LockBitsHoldUntilAnErase) {
  IspChip chip = EnteredChip();
  chip.Execute({0xAC, 0xE0, 0x00, 0xFC});
  const ChipMemories locked = chip.memories();
  chip.Execute({0xC0, 0x00, 0x00, 0x42});
  chip.Execute({0xAC, 0xA0, 0x00, 0xE2});
  chip.Execute({0xAC, 0xE0, 0x00, 0xFF});
  EXPECT_EQ(chip.memories(), locked);
  EXPECT_NE(chip.Execute({0x20, 0x00, 0x05, 0x00}), 0xFF);
  chip.Execute({0xAC, 0x80, 0x00, 0x00});
  EXPECT_EQ(chip.memories().lock, 0xFF);
}

TEST(Stk500, AnswersInPiecesAndRecoversFromNonsense) {
  IspChip chip{ChipMemories(Part::kAttiny461)};
  Stk500 programmer(chip);
  EXPECT_EQ(programmer.Receive(Bytes{0x75, 0x20}), (Bytes{0x14, 0xFF, 0xFF, 0xFF, 0x11}));
  EXPECT_EQ(programmer.Receive(Bytes{0x50, 0x20, 0x75}), (Bytes{0x14, 0x10}));
  EXPECT_EQ(programmer.Receive(Bytes{0x20}), (Bytes{0x14, 0x1E, 0x92, 0x08, 0x10}));
  EXPECT_EQ(programmer.Receive(Bytes{0x30, 0x30, 0x20, 0x30, 0x20}), (Bytes{0x15, 0x14, 0x10}));
  EXPECT_EQ(programmer.Receive(Bytes{0x99, 0x20}), (Bytes{0x14, 0x12}));
  EXPECT_EQ(programmer.Receive(Bytes{0x74, 0xFF, 0xFF, 'F', 0x20}), (Bytes{0x14, 0x11}));
}

using ChipFolder = Workspace;

TEST_F(ChipFolder, KeepsAChipAndRefusesAnotherPartOrVersion) {
  ChipMemories chip = OpenChip(Path("chip"), Part::kAttiny461);
  chip.flash.back() = 1;
  chip.eeprom.back() = 2;
  chip.fuses = {3, 4, 5};
  chip.lock = 6;
  SaveChip(Path("chip"), chip);
  EXPECT_EQ(OpenChip(Path("chip")), chip);
  EXPECT_THROW(OpenChip(Path("chip"), Part::kAttiny861), formats::InputError);
  ASSERT_EQ(Shell("sed -i 's/version = 1/version = 2/' " + Path("chip/chip.toml")), 0);
  EXPECT_THROW(OpenChip(Path("chip")), formats::InputError);
}

TEST_F(ChipFolder, LeavesOtherFilesOfTheSameNameAlone) {
  formats::WriteFile(Path("flash.hex"), "mine");
  EXPECT_THROW(OpenChip(Path("")), formats::InputError);
  EXPECT_EQ(Read(Path("flash.hex")), "mine");
}

}  // namespace
}  // namespace bc100::sim
