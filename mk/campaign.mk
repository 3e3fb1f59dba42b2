# The fault campaign. A seed always gives the same run.
RUNS ?= 320
FIRST_SEED ?= 1

.PHONY: campaign
campaign: $(BUILD)/bc100 $(BUILD)/firmware.elf ## Run random packs and faults; RUNS and FIRST_SEED choose them
	@$(BUILD)/bc100 campaign --runs $(RUNS) --seed $(FIRST_SEED)

# Some shipped scenarios are for this board.
$(BUILD)/sim_tests: | $(BUILD)/standalone/firmware.elf
