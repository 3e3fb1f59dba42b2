# The campaign of users and faults. A seed always gives the same run.
HOST_RUNS ?= 5000
RUNS ?= 300
FIRST_SEED ?= 1
CAMPAIGN_IMAGES := $(BUILD)/firmware.elf $(BUILD)/standalone/firmware.elf $(BUILD)/attiny461/firmware.elf

# $(1) is the number of runs. A failure on the host does not keep the images from their turn.
campaign_runs = [ $(1) = 0 ] || $(BUILD)/bc100 campaign $(2) --runs $(1) --seed $(FIRST_SEED) || failed=1

.PHONY: campaign
campaign: $(BUILD)/bc100 $(CAMPAIGN_IMAGES) ## Run random users and faults; HOST_RUNS, RUNS and FIRST_SEED choose them
	@failed=0; $(call campaign_runs,$(HOST_RUNS),--host); $(call campaign_runs,$(RUNS)); exit $$failed

$(BUILD)/sim_tests: | $(CAMPAIGN_IMAGES)

# Each file in sim/host/images/ holds all of src/ as one translation unit.
LOGIC_SOURCES := $(filter-out src/main.cpp,$(call sources,src))
HOST_IMAGES := $(call sources,sim/host/images)
$(HOST)/sim/host/logic_sources.inc: $(shell find src -type d)
	@mkdir -p $(@D)
	@printf '#include "%s"\n' $(LOGIC_SOURCES) > $@
$(call objects,$(HOST_IMAGES)) $(HOST_IMAGES:%=$(BUILD)/lint/%.ok): $(HOST)/sim/host/logic_sources.inc
