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

ifneq ($(and $(PLAIN),$(filter-out yes-attiny861,$(PLAIN)-$(MCU:a=))),)
$(error PLAIN=$(PLAIN) with MCU=$(MCU) is not supported. Use PLAIN=yes, which only an ATtiny861 has room for)
endif

AVR_CXX ?= avr-g++
AVR_VERSION := $(shell $(AVR_CXX) -dumpversion 2>/dev/null)
AVR_MAJOR := $(firstword $(subst ., ,$(AVR_VERSION)))
NEW_AVR_GCC := $(filter-out 4 5 6 7,$(AVR_MAJOR))
# Debian 12 has avr-g++ 5.4, and Debian 13 has 14.2.
TESTED_AVR_MAJORS := 5 14
FIRMWARE_CPPFLAGS := -I. -Iinclude -DF_CPU=8000000UL
FIRMWARE_CXXFLAGS := -std=gnu++14 -Os -fno-exceptions -fno-rtti -fno-threadsafe-statics
# What shrink needs of its input: the whole program, Y left alone, plain calls and branches, and source lines.
SHRINKABLE := -fwhole-program -ffixed-r28 -ffixed-r29 -fno-optimize-sibling-calls -fno-jump-tables -fno-ipa-icf \
  -gdwarf-2 -g1
# From version 8 on, the compiler would leave each handler's prologue for the assembler to write.
SHRINKABLE += $(if $(NEW_AVR_GCC),-mno-gas-isr-prologues)
# Each of these was kept because it made the images smaller.
FIRMWARE_TUNING ?= -fno-tree-dominator-opts -fno-move-loop-invariants \
  $(if $(NEW_AVR_GCC),$(NEW_AVR_GCC_TUNING),$(OLD_AVR_GCC_TUNING))
OLD_AVR_GCC_TUNING := -mstrict-X -fno-forward-propagate -fno-tree-pre -fno-inline-small-functions -fno-tree-loop-optimize
# Likewise for avr-g++ 14. Without the last, the peak detectors need a stack frame, which shrink refuses.
NEW_AVR_GCC_TUNING := -fno-ipa-pure-const -fno-tree-ter -fno-partial-inlining \
  -fno-tree-loop-distribute-patterns -fno-ssa-phiopt -fno-tree-loop-optimize -fno-split-wide-types \
  -fno-tree-sink -fno-store-merging -fno-tree-fre -fno-tree-tail-merge -fno-tree-forwprop

SHRINK := $(HOST)/tools/shrink/shrink
SHRINK_OBJECTS := $(call objects,$(filter-out tools/shrink/main.cpp,$(sort $(wildcard tools/shrink/*.cpp))))
$(HOST)/tools/shrink/%.o: OPTIMISE := -O2
$(SHRINK): $(HOST)/tools/shrink/main.o $(SHRINK_OBJECTS)
	@echo "LD  $@"
	@$(CXX) $^ -o $@
-include $(wildcard $(HOST)/tools/shrink/*.d)

CHARGER_SOURCES := $(filter-out src/main.cpp,$(call sources,src drivers))
FIRMWARE_HEADERS := $(shell find src drivers include/bc100 -name '*.h')

# $(call firmware_dir,mcu,board)
firmware_variant = $(subst $() ,-,$(strip $(filter-out attiny861,$(1:a=)) $(filter-out bc100,$(2))))
firmware_dir = $(patsubst %/,%,$(BUILD)/$(call firmware_variant,$(1),$(2)))
board_file = $(if $(filter %.h,$(1)),$(1),drivers/boards/$(1).h)
mcu_of = $(if $(findstring /attiny461,$(1)),attiny461,attiny861)

# $(call firmware_cxx,mcu,board[,kilobytes of flash to choose the features by])
firmware_cxx = $(AVR_CXX) -mmcu=$(1) $(FIRMWARE_CPPFLAGS) -DBC100_BOARD_FILE='"$(call board_file,$(2))"' \
  -DBC100_FLASH_KB=$(or $(3),$(if $(filter attiny461,$(1)),4,8)) $(FIRMWARE_CXXFLAGS) $(WARNINGS) -frandom-seed=bc100

# $(call compile_charger,mcu,board): the rule's .cpp files, as one translation unit, to assembly.
define compile_charger
@mkdir -p $(@D)
@echo "AVR $@"
@printf '#include "%s"\n' $(filter tools/shrink/%.h %.cpp,$^) | \
  $(call firmware_cxx,$(1),$(2)) $(SHRINKABLE) $(FIRMWARE_TUNING) -x c++ - -S -o $@
endef

# $(call link_firmware,mcu,board[,kilobytes]): the rule's .s, .o and .ld files to an image.
link_firmware = $(call firmware_cxx,$(1),$(2),$(3)) "-Wa,--debug-prefix-map=$(CURDIR)=." $(filter %.s %.o %.ld,$^) \
  mk/image_facts.cpp $(if $(filter %/chip.o,$^),-nostartfiles) \
  -Wl,--fatal-warnings,-u,__heap_start,--defsym,bc100_state=bc100_charger -o $@

# $(call fail_with_advice,what went wrong)
fail_with_advice = { echo "$(1)"; $(if $(filter $(TESTED_AVR_MAJORS),$(AVR_MAJOR)),,\
  echo "This is avr-g++ $(AVR_VERSION). The build is tested with 5.4 and 14.2; name one with AVR_CXX=PATH.";) \
  echo "To do without shrink, add PLAIN=yes, which builds fewer features for an ATtiny861."; exit 1; } >&2

# The ATtiny461 needs every byte: a longer search, and shrink's start-up code in place of avr-libc's.
SHRINK_FLAGS_attiny461 := --rounds=64 --short-start
# A board with an LED and a load all but fills the ATtiny861, and needs a longer search too.
OTHER_BOARD_SHRINK_FLAGS := --rounds=64
# The timed file is a prerequisite, so that moving it cannot go unnoticed.
TIMED_SOURCE := drivers/owi.cpp
$(BUILD)/%.s: $(BUILD)/%.plain.s $(SHRINK) $(TIMED_SOURCE)
	@echo "SHRINK $@"
	@$(SHRINK) --near=bc100_charger --timed=$(TIMED_SOURCE) $(SHRINK_FLAGS_$(call mcu_of,$@)) $(SHRINK_FLAGS) <$< >$@ \
	  || $(call fail_with_advice,shrink refused $<. docs/maintainers/shrink.md has its rules for code.)

# avr-libc's start-up file without its code. What is left names the chip and the sizes of its memories.
$(BUILD)/%/chip.o:
	@mkdir -p $(@D)
	@avr-objcopy -R .vectors -R .text -R '.init*' -N main -N exit \
	  $$($(AVR_CXX) -mmcu=$(call mcu_of,$@) -print-file-name=crt$(call mcu_of,$@).o) $@

# firmware.unchecked.elf links whatever its size, so that an image that is too large can still be measured.
define firmware_rules
$(3)/firmware.plain.s: $(CHARGER_SOURCES) src/main.cpp $(FIRMWARE_HEADERS) mk/firmware.mk
	$$(call compile_charger,$(1),$(2))
$(3)/firmware.s: SHRINK_FLAGS_attiny861 := $(if $(filter-out bc100,$(2)),$(OTHER_BOARD_SHRINK_FLAGS))
$(3)/firmware.elf $(3)/firmware.unchecked.elf: $(3)/firmware.s tools/shrink/checks.ld mk/image_facts.cpp \
  $(if $(filter --short-start,$(SHRINK_FLAGS_$(1))),$(3)/chip.o)
$(3)/firmware.elf:
	@$$(call link_firmware,$(1),$(2)) \
	  || $$(call fail_with_advice,$$@ did not link. If it is too large: make size-brief tells by how much.)
	$(if $(filter attiny861,$(1)),@! avr-nm $$@ | grep -q '^0* A bc100_has_probe' || echo "$$@ leaves out: probe")
$(3)/firmware.unchecked.elf:
	@$$(call link_firmware,$(1),$(2)) -Wl,--no-fatal-warnings,--defsym,__TEXT_REGION_LENGTH__=64K
endef
$(foreach mcu,attiny861 attiny461,$(foreach board,$(BOARDS),\
  $(eval $(call firmware_rules,$(mcu),$(board),$(call firmware_dir,$(mcu),$(board))))))

# The charger without main(), for an application that shrink never touches to link with.
$(BUILD)/examples/charger.plain.s: tools/shrink/exports.h $(CHARGER_SOURCES) $(FIRMWARE_HEADERS) mk/firmware.mk
	$(call compile_charger,attiny861,bc100)

# A longer search leaves the application more room.
$(BUILD)/examples/charger.s: SHRINK_FLAGS_attiny861 := --rounds=16

# shrink writes the addresses of the charger's variables as numbers. The application's come after them.
CHARGER_FIRST_IN_SRAM = -Wl,--section-start=.charger=0x800060,--defsym,__charger_is_first_in_sram=0x800060 \
  -Wl,-Tdata=$$(sed -n 's/^__charger_end = //p' $<)

# $(call application_rules,source,folder)
define application_rules
$(2)/embedded.o: $(1) $(FIRMWARE_HEADERS)
	@mkdir -p $$(@D)
	@echo "AVR $$@"
	@$$(call firmware_cxx,attiny861,bc100) -gdwarf-2 -c $$< -o $$@
$(2)/embedded.elf: $(BUILD)/examples/charger.s $(2)/embedded.o
	@$$(call link_firmware,attiny861,bc100) $$(CHARGER_FIRST_IN_SRAM)
endef
$(eval $(call application_rules,examples/embedded.cpp,$(BUILD)/examples))
examples: $(BUILD)/examples/embedded.elf $(BUILD)/examples/embedded.hex

# PLAIN=yes: the compiler's own code. An ATtiny861 then has room for the features that suit 6 KB.
define plain_rules
$(BUILD)/plain-$(1)/firmware.elf: $(CHARGER_SOURCES) src/main.cpp $(FIRMWARE_HEADERS) mk/firmware.mk
	@mkdir -p $$(@D)
	@echo "AVR $$@"
	@printf '#include "%s"\n' $$(filter %.cpp,$$^) | $$(call firmware_cxx,attiny861,$(1),6) -gdwarf-2 \
	  -fwhole-program $$(FIRMWARE_TUNING) -x c++ - -c -o $$(@:.elf=.o)
	@avr-objcopy --globalize-symbol=bc100_charger $$(@:.elf=.o)
	@$$(call link_firmware,attiny861,$(1),6) $$(@:.elf=.o)
	@echo "$$@ leaves out:" $$$$(avr-nm $$@ | sed -n 's/^0* A bc100_has_//p')
endef
$(foreach board,$(BOARDS),$(eval $(call plain_rules,$(board))))

$(BUILD)/%.hex: $(BUILD)/%.elf
	@avr-objcopy -O ihex -j .text -j .data $< $@

FIRMWARE_DIR := $(if $(PLAIN),$(BUILD)/plain-$(BOARD),$(call firmware_dir,$(MCU),$(BOARD)))
SHIPPED_FIRMWARE_DIRS := $(BUILD) $(BUILD)/standalone $(BUILD)/attiny461

.PHONY: firmware size-brief
firmware: $(FIRMWARE_DIR)/firmware.elf $(FIRMWARE_DIR)/firmware.hex  ## the image for BOARD and MCU; PLAIN=yes leaves out shrink

size-brief: $(SHIPPED_FIRMWARE_DIRS:%=%/firmware.unchecked.elf)  ## the three images' sizes, even if they do not fit
	@avr-size -A $^ | awk '/:/ {name = $$1} /^\.(text|data|bss) / {print name, $$1, $$2}'

all: firmware
$(BUILD)/sim_tests: | $(BUILD)/firmware.elf $(BUILD)/firmware.hex
