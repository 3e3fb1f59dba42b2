# The firmware. The default build goes to build/, another board's to build/BOARD/, the ATtiny461's to
# build/attiny461/, and that chip on another board to build/attiny461-BOARD/.
BOARD ?= bc100
MCU ?= attiny861

BOARDS := $(basename $(notdir $(wildcard drivers/boards/*.h)))
ifeq ($(filter $(BOARD),$(BOARDS)),)
$(error BOARD=$(BOARD) has no file in drivers/boards/. The boards are: $(BOARDS))
endif
ifeq ($(filter $(MCU),attiny861 attiny861a attiny461 attiny461a),)
$(error MCU=$(MCU) is not supported. Use attiny861 or attiny461; each image also runs on the A part)
endif

AVR_CXX ?= avr-g++
FIRMWARE_CPPFLAGS := -I. -Iinclude -DF_CPU=8000000UL
# Each -f and -m option after the first line was kept because it made the image smaller.
FIRMWARE_CXXFLAGS := -std=gnu++14 -Os -g -flto -mrelax -fno-exceptions -fno-rtti -fno-threadsafe-statics \
  $(FIRMWARE_TUNING)
FIRMWARE_LDFLAGS := -Wl,--gc-sections -Wl,--defsym,bc100_state=bc100_charger -Wl,-u,bc100_status

CHARGER_SOURCES := $(filter-out src/main.cpp,$(sort $(wildcard src/*.cpp drivers/*.cpp)))
FIRMWARE_HEADERS := $(wildcard src/*.h drivers/*.h drivers/boards/*.h include/bc100/*.h)

# $(call firmware_dir,mcu,board)
firmware_variant = $(subst $() ,-,$(strip $(filter-out attiny861,$(1:a=)) $(filter-out bc100,$(2))))
firmware_dir = $(patsubst %/,%,$(BUILD)/$(call firmware_variant,$(1),$(2)))

# $(call link_firmware,mcu,board): the recipe for an image made of the rule's .cpp files.
define link_firmware
@mkdir -p $(@D)
@echo "AVR $@"
@$(AVR_CXX) -mmcu=$(1) $(FIRMWARE_CPPFLAGS) -DBC100_BOARD_FILE='"drivers/boards/$(2).h"' \
  -DBC100_FLASH_KB=$(if $(filter attiny461,$(1)),4,8) $(FIRMWARE_CXXFLAGS) $(WARNINGS) \
  -frandom-seed=bc100 -fdebug-prefix-map=$(CURDIR)=. $(filter %.cpp,$^) $(FIRMWARE_LDFLAGS) \
  -Wl,--defsym,bc100_board=$$(sed -n 's/.* kId = \([0-9]*\);.*/\1/p' drivers/boards/$(2).h) -o $@
endef

define firmware_rule
$(call firmware_dir,$(1),$(2))/firmware.elf: src/main.cpp $(CHARGER_SOURCES) $(FIRMWARE_HEADERS) mk/firmware.mk
	$$(call link_firmware,$(1),$(2))
endef
$(foreach mcu,attiny861 attiny461,$(foreach board,$(BOARDS),$(eval $(call firmware_rule,$(mcu),$(board)))))

$(BUILD)/%.hex: $(BUILD)/%.elf
	@avr-objcopy -O ihex -j .text -j .data $< $@

FIRMWARE_DIR := $(call firmware_dir,$(MCU),$(BOARD))
SHIPPED_FIRMWARE_DIRS := $(BUILD) $(BUILD)/standalone $(BUILD)/attiny461

.PHONY: firmware
firmware: $(FIRMWARE_DIR)/firmware.elf $(FIRMWARE_DIR)/firmware.hex  ## the image for BOARD and MCU
