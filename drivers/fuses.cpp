// Internal 8 MHz, EEPROM kept through a chip erase, brown-out at 2.7 V. Reset and ISP stay enabled.
#include <avr/io.h>

__attribute__((used)) FUSES = {
    static_cast<unsigned char>(FUSE_CKSEL0 & FUSE_CKSEL2 & FUSE_CKSEL3 & FUSE_SUT0),
    static_cast<unsigned char>(FUSE_SPIEN& FUSE_EESAVE& FUSE_BODLEVEL1),
    EFUSE_DEFAULT,
};
