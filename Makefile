# Each file in mk/ adds one group of targets. `make help` lists them.
BUILD ?= build
VERSION := 0.1.0

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Werror

include mk/host.mk
include $(filter-out mk/host.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: all clean
all: $(BUILD)/bc100

clean:
	rm -rf $(BUILD)
