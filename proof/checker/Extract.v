(** Writes the checkers as OCaml, and the axioms that their theorems rest on. The Makefile runs this
    file in the folder that receives both. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Dmdp Require Import Checker HorizonChecker AverageChecker BoundsChecker OffsetsChecker.

(** Coq's integers become Zarith's. The library's directives lack these two. *)
Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant N.eqb => "Big_int_Z.eq_big_int".

Extraction "extracted.ml" check check_horizon check_average check_bounds check_offsets.

Definition theorems :=
  (check_sound, check_horizon_sound, check_average_sound, check_bounds_sound, check_offsets_sound).
Redirect "assumptions" Print Assumptions theorems.
