# Installs the Debian packages that the goals need, before anything else is looked for. PACKAGES=no skips it.
PACKAGES ?= yes
ASKED_GOALS := $(or $(MAKECMDGOALS),all) $(if $(filter packages,$(MAKECMDGOALS)),$(FOR))

BUILD_PACKAGES := g++ gcc-avr binutils-avr avr-libc libsimavr-dev libelf-dev libcli11-dev libtomlplusplus-dev \
  nlohmann-json3-dev libfmt-dev
TEST_PACKAGES := libgtest-dev libgmock-dev librapidcheck-dev arduino-core-avr avrdude gdb-avr sigrok-cli ngspice \
  arduino-builder zip unzip

# From version 22 on, clang-tidy passes over the libraries' headers, which makes it three times as fast.
ifneq ($(filter lint,$(ASKED_GOALS)),)
CLANG_TIDY ?= $(shell apt-cache show clang-tidy-22 >/dev/null 2>&1 && echo clang-tidy-22)
endif
CLANG_TIDY := $(or $(CLANG_TIDY),clang-tidy)

# What each goal needs beyond BUILD_PACKAGES.
packages_test := $(TEST_PACKAGES)
packages_soak := $(TEST_PACKAGES)
packages_long-scenarios := $(TEST_PACKAGES)
packages_check-docs := $(TEST_PACKAGES) pkgconf zip
packages_simavr-check := $(TEST_PACKAGES)
packages_shrink-check := $(TEST_PACKAGES)
packages_guard-check := $(TEST_PACKAGES)
packages_sanitize := $(TEST_PACKAGES)
packages_coverage := $(TEST_PACKAGES) gcovr
packages_$(BUILD)/unit_tests := $(TEST_PACKAGES)
packages_$(BUILD)/sim_tests := $(TEST_PACKAGES)
packages_lint := $(TEST_PACKAGES) clang-format $(filter clang-tidy%,$(CLANG_TIDY)) shellcheck
packages_schematic := m4 circuit-macros dpic
packages_format := clang-format
packages_fuzz := clang libclang-rt-dev
packages_examples := arduino-core-avr
packages_dist := git
packages_arduino-library := zip
packages_flash := avrdude
packages_flash-bridge := avrdude
packages_flash-sim := avrdude
packages_check-install := libgtest-dev avrdude cmake pkgconf git jq ccache groff-base
packages_check-clean-root := debootstrap git

BUILDING_GOALS := $(filter-out clean help install-headers uninstall check-clean-root,$(ASKED_GOALS))
NEEDED_PACKAGES := $(sort $(if $(BUILDING_GOALS),$(BUILD_PACKAGES)) $(foreach goal,$(ASKED_GOALS),$(packages_$(goal))))

# The first word of MAKEFLAGS holds the one-letter options. Shell completion runs make with -n and -q.
DRY_RUN := $(findstring n,$(firstword -$(MAKEFLAGS)))$(findstring q,$(firstword -$(MAKEFLAGS)))

ifeq ($(PACKAGES)$(DRY_RUN)$(if $(NEEDED_PACKAGES),,nothing),yes)
$(shell sh mk/scripts/install-packages.sh $(NEEDED_PACKAGES) >&2)
ifneq ($(.SHELLSTATUS),0)
$(error packages are missing)
endif
endif

.PHONY: packages
packages: ## Only install the packages for the build, and for the targets in FOR="test lint"
	@:
