# Checks the proof, and builds dmdpproof from it. See README.md.

sources := $(filter-out checker/Extract.v,$(wildcard spec/*.v theory/*.v checker/*.v))
reader := $(addprefix reader/,problem.ml number.ml syntax.ml json.ml model.ml evidence.ml \
  stationary.ml stages.ml horizon.ml average.ml bounds.ml offsets.ml certificate.ml report.ml main.ml)
paths := $(foreach folder,spec theory checker,-R '$(CURDIR)/$(folder)' Dmdp)

# The axioms of the standard library's real numbers.
allowed := ClassicalDedekindReals.sig_forall_dec ClassicalDedekindReals.sig_not_dec \
  FunctionalExtensionality.functional_extensionality_dep

.DELETE_ON_ERROR:
.PHONY: clean

dmdpproof: _build/extracted.ml $(reader)
	cp $(reader) _build/
	cd _build && ocamlfind ocamlopt -package zarith -w -a -c extracted.mli extracted.ml
	cd _build && ocamlfind ocamlopt -package zarith,yojson -linkpkg -w +a-4-40-41-42-44-70 -warn-error +a \
	  extracted.cmx $(notdir $(reader)) -o ../$@

# Coq indents the statement of an assumption, and not its name or any other remark.
_build/extracted.ml: checker/Extract.v $(sources:.v=.vo)
	cd _build && coqc -q -noglob $(paths) ../$< -o Extract.vo
	@cat _build/assumptions.out
	@! grep -nwE 'Admitted|Axiom|Parameter' $(sources)
	@if grep -o '^[^ ]\+' _build/assumptions.out | grep -vxF $(addprefix -e ,Axioms: $(allowed)); then \
	  echo 'The proof rests on the above, and may rest only on the axioms of the real numbers.' >&2; exit 1; \
	fi

%.vo: %.v
	coqc -q -noglob $(paths) $<

_build/dependencies: $(sources)
	@mkdir -p _build
	coqdep -R spec Dmdp -R theory Dmdp -R checker Dmdp $(sources) >$@

clean:
	rm -rf _build dmdpproof */*.vo */*.vok */*.vos */.*.aux .lia.cache .nia.cache .nra.cache

ifneq ($(MAKECMDGOALS),clean)
include _build/dependencies
endif
