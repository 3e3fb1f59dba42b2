// The stored settings: finding the live copy, reading it in place, and replacing it whole.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "bc100/codes.h"
#include "bc100/eeprom_layout.h"

namespace bc100 {

/// A stored copy, and what is wrong with it, if anything.
struct Copy {
  Reason fault;
  uint16_t address;
};

/// The first copy that is whole and sane. For the settings, it becomes the one that Setting() reads.
Copy FindLiveCopy(Area area);

/// Writes one byte of the spare copy. False if the offset is outside it, or is its version's.
bool StageByte(Area area, uint8_t offset, uint8_t value);

/// Makes the spare copy the live one, or says what is wrong with it.
Reason Commit(Area area);

/// By offset in Settings.
uint8_t Setting(uint8_t offset);
uint16_t SettingWord(uint8_t offset);

/// Chooses the profile that the next two read. False if there is none of that id.
bool SelectProfile(uint8_t id);

/// By offset in Profile.
uint8_t ProfileByte(uint8_t offset);
uint16_t ProfileWord(uint8_t offset);

/// No pack of this profile rests above it.
inline uint16_t MaxMv() { return ProfileWord(offsetof(Profile, max_mv)); }

/// Copies of several bytes.
void ReadSettings(uint8_t offset, void* to, uint8_t count);
void ReadProfile(uint8_t offset, void* to, uint8_t count);

}  // namespace bc100
