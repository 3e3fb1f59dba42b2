// The defaults and the warnings for a nickel pack that may have no thermistor.
#include <gmock/gmock.h>

#include "eeprom/readback.h"
#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string kOptional = "ntc_optional = true\n";

int CurrentMa(const std::string& text) { return DefaultPack(SettingsOf(text)).current_ma; }

TEST(NoThermistor, LowersTheDefaultRateOfNickelAlone) {
  EXPECT_EQ(CurrentMa(kNimhText + kOptional), 325);
  EXPECT_EQ(CurrentMa("based_on = 'nimh-3s-1300'\n" + kOptional), 325);
  EXPECT_EQ(CurrentMa("based_on = 'nicd-4s-1000'\n" + kOptional), 250);
  EXPECT_EQ(CurrentMa(kNimhText + kOptional + "mcu = 'attiny461'"), 325);
  EXPECT_EQ(CurrentMa(kNimhText + "ntc_optional = false"), 1300);
  EXPECT_EQ(CurrentMa(kLeadAcidText + kOptional), CurrentMa(kLeadAcidText));
  EXPECT_THAT(NotesOn(kNimhText + kOptional), IsEmpty());
}

TEST(NoThermistor, KeepsARateThatWasAskedFor) {
  EXPECT_EQ(CurrentMa("based_on = 'nimh-overnight'\n" + kOptional), 130);
  EXPECT_EQ(CurrentMa(kNimhText + kOptional + "rate = '1C'"), 1300);
}

TEST(NoThermistor, WarnsAboutWhatCannotBeMadeSafe) {
  EXPECT_THAT(
      NotesOn(kNimhText + kOptional + "rate = 'C/2'"),
      ElementsAre(testing::AllOf(HasSubstr("pack.toml:5: rate"), HasSubstr("current_ma = 325 or less"))));
  EXPECT_THAT(NotesOn("based_on = 'avr463'\n" + kOptional), ElementsAre(HasSubstr("past 55 C")));
  EXPECT_THAT(NotesOn("chemistry = 'nimh'\ncells = 3\ncapacity_mah = 9000\n" + kOptional),
              ElementsAre(HasSubstr("current_ma = 1730 or less")));
  EXPECT_THAT(NotesOn("based_on = 'nicd-any-1000'\nrate = 'C/4'\n" + kOptional),
              ElementsAre(HasSubstr("set the cell count")));
}

TEST(NoThermistor, WarnsThatAShortedCellHidesAmongMoreThanFour) {
  const std::string pack = "chemistry = 'nimh'\ncapacity_mah = 2000\n" + kOptional;
  EXPECT_THAT(NotesOn(pack + "cells = 4"), IsEmpty());
  EXPECT_THAT(NotesOn(pack + "cells = 5"),
              ElementsAre(testing::AllOf(testing::StartsWith("warning: "),
                                         HasSubstr("cannot see a shorted or missing cell"))));
}

}  // namespace
}  // namespace bc100::eeprom
