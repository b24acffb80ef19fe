(** The kind "bounds": what the reader makes of it, and what it means for its claim to be true. *)
From Dmdp Require Export Claim.

(** [basis] has the claim, the policy and the ranks. Its values are the lower bounds. *)
Record bounds_certificate := { basis : certificate; upper_bound : state -> entry; relative : bool }.
Definition lower_bound b := values (basis b).

Section Claim.
  Variables (m : model) (b : bounds_certificate).
  Notation c := (basis b).

  (** A relative epsilon is a share of the distance from 0 to the bounds. *)
  Definition allowed_gap l u := loss c * if relative b then Rmax (Rmax l (- u)) 0 else 1.

  (** The policy's value [v] lies within the bounds, and no rival passes the better one.
      [bound] is the error that the checker reports for the middle between them. *)
  Definition encloses (bound l u : R) s := u - l <= allowed_gap l u /\ u - l <= 2 * bound /\
    exists v, l <= v <= u /\ within m (if minimize m then v - l else u - v) (follow (chosen m c)) s v.

  Definition bounds_true_at (bound : Q) s := match lower_bound b s, upper_bound b s with
    | Infinite negative, Infinite same => doomed m s /\ negative = negb (minimize m) /\ same = negative
    | Finite l, Finite u => (actions m s = [] \/ named m c s = Some (chosen m c s)) /\
        encloses (Q2R bound) (Q2R l) (Q2R u) s
    | _, _ => False
    end.
  Definition bounds_claim_is_true bound := valid m /\ forall s, is_state m s -> bounds_true_at bound s.
End Claim.
