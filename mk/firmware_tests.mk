# What the tests of src/ need: the host's stand-in for the chip, and the same arithmetic built for the chip.
FAKE_HAL := $(HOST)/test/support/fake_hal.o
$(BUILD)/unit_tests $(BUILD)/sim_tests: $(FAKE_HAL)
-include $(FAKE_HAL:.o=.d)

# On the host, src/ is built for the board that has every feature.
EVERY_FEATURE := -DBC100_BOARD_FILE='"drivers/boards/standalone.h"' -DBC100_FLASH_KB=8
SRC_USERS := src/% test/unit/src/% test/support/% test/sim/arithmetic% sim/replay/% tools/bc100/sweep% \
  test/sim/replay/% test/unit/sim/replay/%
$(foreach dir,$(HOST) $(BUILD)/instrumented $(BUILD)/lint,$(addprefix $(dir)/,$(SRC_USERS))): \
  private HOST_CPPFLAGS += $(EVERY_FEATURE)

ARITHMETIC_SOURCES := test/sim/avr/arithmetic.cpp $(filter-out src/main.cpp,$(call sources,src)) \
  drivers/arithmetic.cpp drivers/memory.cpp drivers/owi.cpp drivers/adc.cpp
$(BUILD)/probes/arithmetic.elf: $(ARITHMETIC_SOURCES) test/sim/arithmetic_cases.h $(FIRMWARE_HEADERS)
	@mkdir -p $(@D)
	@echo "AVR $@"
	@$(AVR_CXX) -mmcu=attiny861 $(FIRMWARE_CPPFLAGS) $(EVERY_FEATURE) -std=gnu++14 -Os -flto $(WARNINGS) \
	  $(ARITHMETIC_SOURCES) -o $@

$(BUILD)/sim_tests: | $(BUILD)/probes/arithmetic.elf

.PHONY: guard-check
guard-check: $(BUILD)/sim_tests $(BUILD)/src_tests ## Remove each guard in turn and see a test fail; GUARDS=pattern picks some
	@bash mk/scripts/remove-guards.sh $(BUILD) '$(GUARDS)'
