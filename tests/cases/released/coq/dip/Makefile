# Written by hydla coq. `make` checks the proofs, and `make assumptions` shows what they rest on.
COQC ?= coqc
COQ = $(COQC) -q -noglob -w -ambiguous-paths -R theories HydLa

Proofs.vo: Model.vo $(if $(shell grep -l '^Require Import.* OpenGoals' Proofs.v),OpenGoals.vo)
Proofs.vo: $(if $(shell grep -l '^From HydLa Require Balls' Proofs.v),theories/thesis)
OpenGoals.vo: Model.vo
Model.vo: theories/built

assumptions: Proofs.vo
	@$(COQ) Assumptions.v

%.vo: %.v
	$(COQ) $<

theories/built: $(wildcard theories/*/*.v)
	$(MAKE) -C theories built

theories/thesis: theories/built
	$(MAKE) -C theories thesis

.PHONY: assumptions
