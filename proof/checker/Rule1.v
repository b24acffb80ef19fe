(** The rule of version 1, as docs/certificate.md gives it. *)
From Dmdp Require Export Shape.

Section Rule1.
  Variables (m : model) (c : certificate).
  Notation pi := (chosen m c).
  Notation v := (value_of m c).

  Definition q_of a := add (gain_of m a) (discount m * dot (next a) v).
  Definition largest_action (f : state -> action -> Q) :=
    largest (states m) (fun s => largest (choices m s) (f s)).

  (** β, ρ and δ. *)
  Definition beta_of := largest_action (fun _ a => discount m * row_sum (next a))%Q.
  Definition residual := largest (states m) (fun s => Qabs (sub (q_of (pi s)) (v s))).
  Definition excess := largest_action (fun s a => sub (q_of a) (v s)).

  (** One state of each class, with which the others are compared. *)
  Definition members := tabulate (states m) (class c) Some.
  Definition alike a b := equal (gain_of m a) (gain_of m b) && same (spread c a) (spread c b).

  Definition check_class (members : table state) s :=
    if (class c s =? 0)%N then require (alike (pi s) quit) LeavesClassZero (AtAction s (pi s)) else
    require (match lookup members (class c s) with Some t => alike (pi s) (pi t) | None => false end)
      ClassDiffers (AtAction s (pi s)).

  (** [slack] is 2βE. The chosen action passes by the tie with itself. *)
  Definition check_advantages slack s :=
    let enough := sub (q_of (pi s)) slack in
    let by_margin a := at_most (q_of a) enough in
    let by_tie a := at_most (gain_of m a) (gain_of m (pi s)) && same (spread c a) (spread c (pi s)) in
    each (choices m s) (fun a => require (by_margin a || by_tie a) MayGain (AtAction s a)).

  Definition check_claim beta error :=
    match claim_of c with
    | Optimal => each_state m (check_advantages (add beta beta * error))
    | Within epsilon => require (at_most (add (excess / sub 1 beta) error) epsilon) LossTooLarge Nowhere
    end.

  Definition check_version1 : result Q :=
    each_state m (check_class members) ;;
    let beta := beta_of in
    let error := (residual / sub 1 beta)%Q in
    check_claim beta error ;;
    Pass error.
End Rule1.
