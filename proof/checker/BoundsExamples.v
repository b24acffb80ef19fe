(** The claim of bounds is not empty: bounds around a value meet it, and bounds beside it do not. *)
From Dmdp Require Import BoundsChecker Examples.

(** Paying the toll of 1 is worth -1. *)
Definition paying l u :=
  {| basis := {| version_of := Version2; claim_of := Within 1; initial := None;
       choice := fun _ => Some 1%N; values := fun _ => Finite l; denominator := 1; classes := None;
       leaders := fun _ => None; depth := 0; ranks := None; rest_ranks := None |};
     upper_bound := fun _ => Finite u; relative := false |}.

Example around_is_true : bounds_claim_is_true (toll false) (paying (- (1)) 0) (1 # 2).
Proof. apply check_bounds_sound. now vm_compute. Qed.

Example above_is_not bound : ~ bounds_claim_is_true (toll false) (paying 0 1) bound.
Proof.
  intros [_ H]. destruct (H 0%N eq_refl) as (_ & _ & _ & v & [Hv _] & _ & Hvalue & _).
  rewrite (UL_sequence _ _ _ Hvalue (leaving_value _ (- (1)))) in Hv. autorewrite with reals in Hv. lra.
Qed.

(** Resting is worth 0, which is more than this upper bound. *)
Example below_resting_is_rejected :
  check_bounds (toll false) (paying (- (1)) (- (1))) = Fail MayRest (AtAction 0%N (stay 0)).
Proof. now vm_compute. Qed.
