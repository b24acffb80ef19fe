(** Writes the checker as OCaml, and the axioms that its theorem rests on. The Makefile runs this
    file in the folder that receives both. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Dmdp Require Import Checker.

(** Coq's integers become Zarith's. The library's directives lack these two. *)
Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant N.eqb => "Big_int_Z.eq_big_int".

Extraction "extracted.ml" check.
Redirect "assumptions" Print Assumptions check_sound.
