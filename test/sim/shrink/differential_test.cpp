// shrink's code must do exactly what the compiler's does.
#include "test/sim/shrink/differential.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <iostream>

#include "bc100/client_settings.h"
#include "bc100/crc16.h"
#include "bc100/protocol.h"
#include "eeprom/build.h"
#include "formats/data_files.h"
#include "formats/output_file.h"
#include "sim/onewire/ds2502.h"
#include "test/sim/mcu/workspace.h"
#include "tools/size/stack.h"

namespace bc100::test {
namespace {

using Bytes = std::vector<uint8_t>;

constexpr int kQuickTrials = 20'000, kLargeImageTrials = 50'000, kSoakTrials = 500'000;

void Put(Inputs& inputs, unsigned at, const Bytes& bytes) { std::ranges::copy(bytes, &inputs.bytes.at(at)); }

Bytes Request(uint8_t object, uint8_t argument) {
  Bytes frame{kRequestStart, 7, object, argument, 0, 0, 0};
  const uint16_t crc = Crc16(&frame[1], kRequestBodyBytes);
  frame.insert(frame.end(), {static_cast<uint8_t>(crc), static_cast<uint8_t>(crc >> 8), kRequestEnd});
  return frame;
}

/// The samples of the 1-Wire line while a DS2502 with this page is read: one at each reset, and one a bit.
Bytes OneWireSamples(Bytes page, bool with_rom) {
  Bytes samples(Inputs::kOneWireBytes);
  size_t count = 0;
  const auto add = [&](unsigned bits, unsigned length) {
    for (unsigned i = 0; i < length; ++i, ++count)
      samples.at(count / 8) |= static_cast<uint8_t>((bits >> i & 1U) << count % 8);
  };
  const auto add_with_crc = [&](const Bytes& bytes) {
    for (const uint8_t byte : bytes) add(byte, 8);
    add(sim::OneWireCrc8(bytes), 8);
  };
  add(1, 1);
  if (with_rom) add(0x33, 8), add_with_crc({0x09, 1, 2, 3, 4, 5, 6});
  page.resize(32, 0xFF);
  for (const auto& [command, data] :
       {std::pair{uint8_t{0xAA}, Bytes(8, 0xFF)}, std::pair{uint8_t{0xC3}, page}}) {
    add(1, 1);
    add(0xCC, 8);
    add_with_crc({command, 0, 0});
    add_with_crc(data);
  }
  return samples;
}

/// Sound settings, frames, pack records and readings, from which the fuzzer can reach the rest.
std::vector<Inputs> Samples() {
  std::vector<Inputs> samples;
  for (const char* profile : {"nimh-3s-1300", "nimh-maintained", "li-ion-1s-1000", "lead-acid-6v-1200",
                              "master-supply", "nicd-4s-1000"}) {
    const size_t index = samples.size();
    Inputs& inputs = samples.emplace_back();
    Put(inputs, Inputs::kEeprom, eeprom::BuildImage(profile));
    // By multiplexer code: NTC, RID, supply, voltage.
    Put(inputs, Inputs::kAdc + 2, {0x80, 2, 0xFF, 3, 0x33, 1, 0, 0, 0x80, static_cast<uint8_t>(index % 2)});
    Put(inputs, Inputs::kLinkCount, {kRequestBytes});
    Put(inputs, Inputs::kLink,
        Request(static_cast<uint8_t>(index < 3 ? 0x80 + index : index - 3), static_cast<uint8_t>(index % 2)));
    Put(inputs, Inputs::kOneWire,
        OneWireSamples(eeprom::PackRecordBytes(eeprom::BuildPackSpec(profile)), index % 2 == 0));
  }

  // No mutation finds settings that are out of range and still have the right CRC.
  Settings absurd = eeprom::LiveSettings(eeprom::BuildImage("nimh-3s-1300")).value();
  absurd.profiles[1].max_c = UINT8_MAX;
  Seal(absurd);
  samples.push_back(samples.front());
  std::memcpy(&samples.back().bytes.at(Inputs::kEeprom + kSettingsAddress), &absurd, sizeof absurd);
  return samples;
}

Experiment Built(const std::string& name, int trials) {
  const std::string path = formats::FindBuiltFile(name + ".plain.elf");
  Experiment experiment = LoadPair(path.substr(0, path.rfind(".plain.elf")));
  experiment.trials = trials;
  if (name.ends_with("firmware")) experiment.samples = Samples();
  return experiment;
}

Finding ExpectSame(const std::string& name, int trials, double least_share_run) {
  SCOPED_TRACE(name);
  const Experiment experiment = Built(name, trials);
  Finding finding = Compare(experiment);
  const int run = finding.instructions - static_cast<int>(finding.never_run.size());
  std::cout << name << ": " << finding.compared << " wake-ups compared, " << run << " of "
            << finding.instructions << " instructions run\n";
  EXPECT_EQ(finding.difference, "");
  EXPECT_GT(finding.compared, trials);
  EXPECT_GE(run, least_share_run * finding.instructions);
  EXPECT_LE(finding.stack_bytes, size::BoundStack(experiment.shrunk).bytes());
  return finding;
}

/// Turns every `stride`th conditional branch round, one at a time, and expects a difference each time. It
/// takes the branches that the comparison runs; the others are in the list of what it never does.
void ExpectPlantedBranchesFound(const std::string& name, size_t stride) {
  Experiment experiment = Built(name, kQuickTrials);
  const Finding sound = Compare(experiment);
  ASSERT_EQ(sound.difference, "");
  experiment.trials = kSoakTrials;  // As in the full check. Each run stops at its first difference.

  std::vector<uint8_t>& flash = experiment.shrunk.flash;
  std::vector<uint32_t> branches = sound.run;
  std::erase_if(branches, [&](uint32_t at) { return (flash[at + 1] & 0xF8) != 0xF0; });  // BRBS and BRBC.
  // A branch back by one instruction closes a delay loop, and the comparison does not judge time.
  std::erase_if(branches, [&](uint32_t at) { return flash[at] == 0xF1 && flash[at + 1] == 0xF7; });
  ASSERT_GT(branches.size(), 100U);
  for (size_t i = stride / 2; i < branches.size(); i += stride) {
    uint8_t& opcode = flash[branches[i] + 1];
    opcode ^= 0x04;
    EXPECT_NE(Compare(experiment).difference, "") << name << ": the branch at 0x" << std::hex << branches[i];
    opcode ^= 0x04;
  }
}

TEST(ShrunkCode, DoesWhatThePlainDoesOnTheBc100) { ExpectSame("firmware", kLargeImageTrials, 0.8); }
TEST(ShrunkCode, DoesWhatThePlainDoesOnTheStandaloneBoard) {
  ExpectSame("standalone/firmware", kLargeImageTrials, 0.8);
}
TEST(ShrunkCode, DoesWhatThePlainDoesOnTheAttiny461) { ExpectSame("attiny461/firmware", kQuickTrials, 0.8); }

TEST(ShrunkCode, DoesWhatThePlainDoesInRandomPrograms) {
  for (int seed = 1; seed <= 4; ++seed) ExpectSame("probes/random/" + std::to_string(seed), 2'000, 0.7);
}

TEST(ShrunkCode, HasNoHandlerThatReachesTheChargerThroughAPointer) {
  for (const char* name : {"firmware", "standalone/firmware", "attiny461/firmware"}) {
    Experiment experiment = Built(name, 5'000);
    experiment.mutates_only_inputs = true;
    EXPECT_EQ(Compare(experiment).difference, "") << name;

    // Were it all of SRAM, the check would have to object.
    for (sim::Firmware* build : {&experiment.plain, &experiment.shrunk})
      build->symbols.at("bc100_charger") = {.address = 0, .size = UINT16_MAX};
    EXPECT_EQ(Compare(experiment).difference, "a handler touches bc100_charger") << name;
  }
}

TEST(ShrunkCode, WithOneBranchTurnedRoundIsFoundOut) { ExpectPlantedBranchesFound("attiny461/firmware", 12); }

TEST(SoakShrunkCode, WithAnyBranchTurnedRoundIsFoundOut) {
  ExpectPlantedBranchesFound("attiny461/firmware", 1);
}

class SoakShrunkImage : public sim::Workspace, public testing::WithParamInterface<std::string> {};
INSTANTIATE_TEST_SUITE_P(Each, SoakShrunkImage,
                         testing::Values("firmware", "standalone/firmware", "attiny461/firmware"));

TEST_P(SoakShrunkImage, DoesWhatThePlainDoesNearlyEverywhere) {
  const Finding finding = ExpectSame(GetParam(), kSoakTrials, 0.97);
  std::string addresses;
  for (const uint32_t at : finding.never_run) addresses += fmt::format("{:x}\n", at);
  formats::WriteFile(Path("addresses"), addresses);
  ASSERT_EQ(Shell("avr-addr2line -e '" + formats::FindBuiltFile(GetParam() + ".unchecked.elf") + "' <" +
                  Path("addresses") + " | sed 's|^[./]*||' | sort -V | uniq -c"),
            0);
  std::cout << "Instructions that never ran, by source line:\n" << output();
}

TEST(SoakShrunkCode, DoesWhatThePlainDoesInManyRandomPrograms) {
  for (int seed = 5; seed <= 60; ++seed) ExpectSame("probes/random/" + std::to_string(seed), 10'000, 0.5);
}

}  // namespace
}  // namespace bc100::test
