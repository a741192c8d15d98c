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
KEY = $(shell { cat $(LIBRARY) $(PART); $(COQC) --version; \
  cat "$$($(COQC) -where)/user-contrib/Coquelicot/Coquelicot.vo"; } 2>/dev/null | cksum | tr -s ' \t' -)

thesis: PART = $(THESIS)
built: PART = $(LIBRARY)
thesis: built $(THESIS)
built: $(LIBRARY)
thesis built:
	@entry="$(CACHE)/$(KEY).tar"; \
	if [ -z "$(CACHE)" ] || ! tar -xmf "$$entry" $(OBJECTS) 2>/dev/null; then \
	  rm -f $(OBJECTS) && $(COQDEP) -R . HydLa $(PART) > dependencies && $(MAKE) $(OBJECTS) || exit 1; \
	  [ -z "$(CACHE)" ] || \
	    { mkdir -p "$(CACHE)" && tar -cf "$$entry.$$$$" $(OBJECTS) && mv "$$entry.$$$$" "$$entry"; } 2>/dev/null; \
	fi; touch $@

%.vo: %.v
	$(COQC) -q -noglob -w -ambiguous-paths -R . HydLa $<

-include dependencies
