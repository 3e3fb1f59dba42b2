# A stamp for each file lets `make lint` run in parallel and look again only at what changed.
LINT := $(BUILD)/lint
CODE_FOLDERS := bridge drivers eeprom examples formats include mk remote sim src test tools
# The fixtures stand for users' files, which nobody may edit.
FORMATTED := $(filter-out test/fixtures/%,\
  $(sort $(shell find $(CODE_FOLDERS) -name '*.cpp' -o -name '*.c' -o -name '*.h' -o -name '*.ino')))
SCRIPTS := .ci/run $(sort $(shell find $(CODE_FOLDERS) -name '*.sh'))

# Code for an AVR is checked as such, where int has 16 bits.
AVR_LINTED := $(filter bridge/% mk/% src/% drivers/% examples/%,$(filter %.cpp %.c %.ino,$(FORMATTED))) \
  $(sort $(shell find test -path '*/avr/*.cpp'))
HOST_LINTED := $(filter-out $(AVR_LINTED),$(filter %.cpp,$(FORMATTED)))
stamps = $(patsubst %,$(LINT)/%.ok,$(1))

# The definitions cover what only avr-gcc has: its delay, which util/delay.h must not declare again, and
# C++ in a naked function.
AVR_LINT_FLAGS := --target=avr -xc++ -std=gnu++14 -Os -isystem /usr/lib/avr/include -Wno-avr-rtlib-linking-quirks \
  '-D__builtin_avr_delay_cycles(n)=(void)(n)' -D__DELAY_BACKWARD_COMPATIBLE__ -Dnaked=used
$(call stamps,$(HOST_LINTED)): LINT_FLAGS = $(HOST_CPPFLAGS) -std=c++20 -DBC100_VERSION='"$(VERSION)"'
$(call stamps,$(AVR_LINTED)): LINT_FLAGS = $(AVR_LINT_FLAGS) $(LINT_CHIP)
$(call stamps,$(AVR_LINTED)): LINT_CHIP = -mmcu=attiny861 $(FIRMWARE_CPPFLAGS) -DBC100_FLASH_KB=8 \
  -DBC100_BOARD_FILE='"drivers/boards/standalone.h"'
$(call stamps,$(filter examples/atmega644/%,$(AVR_LINTED))): LINT_CHIP = -mmcu=atmega644 -DF_CPU=8000000UL -Iinclude
$(call stamps,$(filter bridge/%,$(AVR_LINTED))): LINT_CHIP = -mmcu=atmega328p -DF_CPU=16000000UL -I. -Iinclude
$(call stamps,$(filter %.c,$(AVR_LINTED))): LINT_CHIP = -xc -std=c99 -mmcu=atmega328p -DF_CPU=16000000UL
$(call stamps,$(filter %.ino,$(AVR_LINTED))): LINT_CHIP = -Iinclude -include Arduino.h \
  $(filter -m% -D%,$(ARDUINO_FLAGS)) $(patsubst -I%,-isystem %,$(filter -I%,$(ARDUINO_FLAGS)))

# This test includes a header by the name under which it is installed.
$(call stamps,test/install/simulator_test.cpp): HOST_CPPFLAGS += -I$(LINT)/installed
$(call stamps,test/install/simulator_test.cpp): $(LINT)/installed/bc100/simulator.h
$(LINT)/installed/bc100/simulator.h: mk/packaging/simulator.h
	@install -D -m 644 $< $@

# clang-tidy drops the usual -M options, so the front end is asked directly for the dependencies.
$(LINT)/%.ok: % .clang-tidy mk/lint.mk
	@mkdir -p $(@D)
	@echo "TIDY $<"
	@$(CLANG_TIDY) --quiet $< -- $(LINT_FLAGS) -fno-caret-diagnostics -Wp,-dependency-file,$(@:.ok=.d),-MT,$@,-MP
	@sed -i 's|$(CURDIR)/||' $(@:.ok=.d)
	@touch $@

.PHONY: lint lint-format lint-layers lint-scripts format
lint: lint-format lint-layers lint-scripts $(call stamps,$(AVR_LINTED) $(HOST_LINTED)) ## Check with clang-format, clang-tidy and shellcheck
	@echo "Lint: no findings in $(words $(FORMATTED) $(SCRIPTS)) files"

lint-format:
	@clang-format --dry-run --Werror $(FORMATTED)

lint-layers:
	@bash mk/scripts/check-layers.sh

lint-scripts:
	@shellcheck $(SCRIPTS)

format: ## Apply clang-format
	@clang-format -i $(FORMATTED)

-include $(patsubst %,$(LINT)/%.d,$(AVR_LINTED) $(HOST_LINTED))
