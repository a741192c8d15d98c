# Written by hydla coq.
# Builds the library (`built`) and the theorems about the thesis (`thesis`). Each is kept in CACHE under a
# checksum of the sources and of Coq, so that other folders need not build it again.
# `make CACHE=` neither reads nor writes the cache.
COQC ?= coqc
COQDEP ?= coqdep
CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/hydla/coq
LIBRARY := $(sort $(wildcard Trusted/*.v Checking/*.v))
THESIS := $(sort $(wildcard Thesis/*.v))
OBJECTS = $(PART:.v=.vo)
KEY = $(shell { cksum Makefile $(LIBRARY) $(PART); $(COQC) --version; \
  cat "$$($(COQC) -where)/user-contrib/Coquelicot/Coquelicot.vo"; } 2>/dev/null | cksum | tr -s ' \t' -)

# File times miss an older file that is moved back. So each target lists the checksums of what it built.
sums = cksum $(1) $(1:.v=.vo) 2>/dev/null
unless_same = $(shell $(call sums,$(2)) | cmp -s - $(1) || echo changed)

thesis: PART = $(THESIS)
built: PART = $(LIBRARY)
thesis: built $(call unless_same,thesis,$(THESIS))
built: $(call unless_same,built,$(LIBRARY))
thesis built:
	@rm -f $@; entry="$(CACHE)/$(KEY).tar"; \
	if [ -z "$(CACHE)" ] || ! tar -xmf "$$entry" $(OBJECTS) 2>/dev/null; then \
	  rm -f $(OBJECTS) && $(COQDEP) -R . HydLa $(PART) > dependencies && \
	    $(MAKE) $(addprefix -o ,$(filter-out $(OBJECTS),$(LIBRARY:.v=.vo))) $(OBJECTS) || exit 1; \
	  [ -z "$(CACHE)" ] || \
	    { mkdir -p "$(CACHE)" && tar -cf "$$entry.$$$$" $(OBJECTS) && mv "$$entry.$$$$" "$$entry"; } 2>/dev/null; \
	fi; $(call sums,$(PART)) > $@

%.vo: %.v
	$(COQC) -q -noglob -w -ambiguous-paths -R . HydLa $<

.PHONY: changed
-include dependencies
