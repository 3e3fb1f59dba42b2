# Precompiled headers shorten a build from nothing.
# Each file must still include what it uses: `make lint` reads it without them.
PRECOMPILED := $(HOST)/precompiled

# ccache works with them only if it may overlook these. No source uses __DATE__ or __TIME__.
export CCACHE_SLOPPINESS := pch_defines,time_macros

# GCC takes the file in NAME.h.gch/ that suits the optimisation level, or failing that the header itself.
$(PRECOMPILED)/%: $(wildcard mk/precompiled/*.h)
	@mkdir -p $(@D)
	@echo "PCH $@"
	@$(HOST_CXX) $(HOST_CPPFLAGS) $(HOST_CXXFLAGS) -$(@F) -x c++-header -c mk/precompiled/$(notdir $(@D:.gch=)) -o $@

precompiled_flags = -I$(PRECOMPILED) -Imk/precompiled -fpch-preprocess -include $(1)

# src/ includes none of them.
LIBRARY_HEADER_USERS := $(call objects,$(call sources,eeprom formats remote sim tools))
$(LIBRARY_HEADER_USERS): | $(PRECOMPILED)/library.h.gch/O0 $(PRECOMPILED)/library.h.gch/O2
$(LIBRARY_HEADER_USERS): PRECOMPILED_FLAGS := $(call precompiled_flags,library.h)

TEST_HEADER_USERS := $(call objects,$(call sources,test/sim test/unit))
$(TEST_HEADER_USERS): | $(PRECOMPILED)/tests.h.gch/O0
$(TEST_HEADER_USERS): PRECOMPILED_FLAGS := $(call precompiled_flags,tests.h)
