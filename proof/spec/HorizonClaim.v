(** A certificate for a finite horizon, and what it means for its claim to be true. *)
From Dmdp Require Export Horizon Claim.

(** [choice_at t s] is the name in the last entry for [s] at a stage up to [t]. *)
Record horizon_certificate := {
  horizon_claim : claim;
  horizon_initial : option (list (state * Q));
  choice_at : N -> state -> option N;
  start_value : state -> Q;
  start_error : state -> Q }.

Section HorizonClaim.
  Variables (p : staged) (c : horizon_certificate).

  Definition scheduled t s := action_taken (stage p t) s (choice_at c t s).
  Definition its_schedule : schedule := fun t => follow (scheduled t).

  (** [bound] is the error of the values that the checker reports. *)
  Definition horizon_claim_is_true (bound : Q) := valid_stages p /\
    loses_at_most p (allowed_loss (horizon_claim c)) its_schedule /\
    forall s, is_state (shared p) s ->
      (forall t, is_stage p t -> actions_at p t s = [] \/ action_named (stage p t) s (choice_at c t s) <> None) /\
      Rabs (Q2R (start_value c s) - worth p its_schedule 0 [] s) <= Q2R (start_error c s) <= Q2R bound.
End HorizonClaim.
