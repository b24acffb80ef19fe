(** The rule of the kind "bounds", as docs/bounds.md gives it. *)
From Dmdp Require Export BoundsClaim Episodes.

Section Rule.
  Variables (m : model) (b : bounds_certificate).
  Notation c := (basis b).
  Notation pi := (chosen m c).

  Definition finite_part x : Q := match x with Finite x => x | Infinite _ => 0 end.
  Definition lower_at s := finite_part (lower_bound b s).
  Definition upper_at s := finite_part (upper_bound b s).

  (** l and u, as if the model maximized. *)
  Definition attained s : Q := if minimize m then - upper_at s else lower_at s.
  Definition unbeaten s : Q := if minimize m then - lower_at s else upper_at s.

  (** The rest of [shape]: both vectors mark the same states. *)
  Definition check_marks s :=
    require (match lower_bound b s, upper_bound b s with
      | Finite _, Finite _ => true
      | Infinite negative, Infinite same => eqb same negative
      | _, _ => false
      end) BoundsDisagree (AtState s).

  Definition step x a := add (gain_of m a) (dot (next a) x).

  (** [policy]: a step of the policy keeps to l. [advantage]: no safe action passes u. *)
  Definition check_steps s :=
    if marked c s then Pass tt else
    require (at_most (attained s) (step attained (pi s))) BoundMissed (AtAction s (pi s)) ;;
    each (choices m s) (fun a =>
      require (negb (is_safe c a) || at_most (step unbeaten a) (unbeaten s)) BoundBeaten (AtAction s a)).

  Definition rests_within_rank s :=
    let changes_rank t := negb (rank_in (ranks c) t =? rank_in (ranks c) s)%N in
    negb (must_end m) && equal (reward (pi s)) 0 && at_most (attained s) 0 &&
    negb (leads_to (pi s) changes_rank).
  Definition below_zero s := marked c s || less (unbeaten s) 0.

  Definition greater x y := if at_most x y then y else x.
  Definition gap s := sub (upper_at s) (lower_at s).
  Definition epsilon : Q := match claim_of c with Within epsilon => epsilon | Optimal => 0 end.

  (** [within]: the bounds are as close as epsilon says. *)
  Definition check_gap s :=
    let size := if relative b then greater (greater (lower_at s) (- upper_at s)) 0 else 1%Q in
    require (at_most (gap s) (epsilon * size)) GapTooWide (AtState s).

  (** [Pass] carries half the widest gap. *)
  Definition check_bounds : result Q :=
    check_model m (initial c) ;;
    require (undiscounted m) NotTotal Nowhere ;;
    check_shape m c ;;
    each_state m check_marks ;;
    each_state m check_steps ;;
    each_state m (check_progress m c rests_within_rank) ;;
    (if must_end m then Pass tt else each_action m (check_rest c below_zero)) ;;
    each_action m (check_doom m c) ;;
    require (at_most 0 epsilon) GapTooWide Nowhere ;;
    each_state m check_gap ;;
    Pass (largest (states m) gap * (1 # 2))%Q.
End Rule.
