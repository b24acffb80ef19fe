(** A certificate for the long-run average, and what it means for its claim to be true. *)
From Dmdp Require Export Average Claim.

(** [biases] has the members that version 2 has too, and its [values] are the member "bias". With the
    claim [Optimal] and no "leaders", the reader makes each state a leader of error 0. *)
Record average_certificate :=
  { biases : certificate; stated_gain : state -> Q; anchors : state -> option Q }.

Section AverageClaim.
  Variables (p : timed) (ac : average_certificate).
  Notation m := (untimed p).
  Notation c := (biases ac).

  Definition is_near (x : Q) y error := Rabs (Q2R x / Q2R (denominator c) - y) <= error.
  Definition bias_is_stated (h : state -> R) := forall s x e, is_state m s ->
    values c s = Finite x -> stated_error m c s e -> is_near x (h s) (Q2R e / Q2R (denominator c)).

  (** [bound] is the error of the gains that the checker reports. *)
  Definition average_claim_is_true (bound : Q) := valid_timed p /\ exists g,
    (forall s, is_state m s -> (actions m s = [] \/ named m c s = Some (chosen m c s)) /\
      gain_within p (loss c) (follow (chosen m c)) s (g s) /\ is_near (stated_gain ac s) (g s) (Q2R bound)) /\
    (claim_of c = Optimal -> exists h, optimality_equations p (chosen m c) g h /\ bias_is_stated h).
End AverageClaim.
