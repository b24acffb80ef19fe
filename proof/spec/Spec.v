(** Markov decision processes, policies, values, and what optimal means. *)
From Coq Require Export List NArith QArith Qreals Reals.
Export ListNotations.
Open Scope R_scope.

Definition mean {A} (d : list (A * R)) (f : A -> R) : R :=
  fold_right (fun '(x, p) sum => p * f x + sum) 0 d.
Definition real {A} (d : list (A * Q)) := map (fun '(x, p) => (x, Q2R p)) d.
Definition eventually (P : nat -> Prop) := exists n0, forall n, (n0 <= n)%nat -> P n.

(** What [next] lacks of 1 ends the episode, whatever [stop] says. A terminal state has [quit]. *)
Definition state := N.
Record action := { name : N; reward : Q; next : list (state * Q); stop : Q }.
Record model :=
  { size : N; actions : state -> list action; discount : Q; minimize : bool; must_end : bool }.
Definition move (a : action) (f : state -> R) := mean (real (next a)) f.
Definition mass (a : action) := move a (fun _ => 1).
Definition quit := {| name := 0; reward := 0; next := []; stop := 1 |}.

(** A policy sees all that has happened, and gives each action that it may take a probability. *)
Definition history := list (state * action).
Definition policy := history -> state -> list (action * R).
Definition follow (pi : state -> action) : policy := fun _ s => [(pi s, 1)].

Section Model.
  Variable m : model.
  Definition gamma := Q2R (discount m).
  Definition sign := if minimize m then -1 else 1.
  Definition is_state (s : state) := (s < size m)%N.
  Definition choices s := match actions m s with [] => [quit] | some => some end.
  Definition offers s a := is_state s /\ In a (choices s).
  Definition valid := 0 <= gamma <= 1 /\ forall s a, offers s a ->
    (forall t p, In (t, p) (next a) -> is_state t /\ 0 < Q2R p) /\
    (gamma < 1 -> gamma * mass a < 1) /\ (gamma = 1 -> mass a <= 1).
  Definition is_policy (sigma : policy) := forall h s, is_state s ->
    mean (sigma h s) (fun _ => 1) = 1 /\ forall a p, In (a, p) (sigma h s) -> offers s a /\ 0 < p.

  (** The expected discounted sum of the next [n] rewards. Its limit is the value. *)
  Fixpoint total (sigma : policy) n h s : R := match n with O => 0 | S n =>
    mean (sigma h s) (fun a => Q2R (reward a) + gamma * move a (total sigma n ((s, a) :: h))) end.
  Definition has_value sigma s v := Un_cv (fun n => total sigma n [] s) v.

  (** The expectation of [f] after [n] steps, where an episode that has ended counts 0. *)
  Fixpoint after (sigma : policy) n (f : history -> state -> R) h s : R := match n with
    O => f h s | S n => mean (sigma h s) (fun a => move a (after sigma n f ((s, a) :: h))) end.
  (** The probability that one of the next [k] rewards is not 0. *)
  Fixpoint earns (sigma : policy) k h s : R := match k with O => 0 | S k =>
    mean (sigma h s) (fun a =>
      if Qeq_bool (reward a) 0 then move a (earns sigma k ((s, a) :: h)) else 1) end.
  (** With probability 1 the episode ends, or (unless it must end) earns 0 from some step on. *)
  Definition busy sigma k h s := if must_end m then 1 else earns sigma k h s.
  Definition settles sigma s := forall eps, 0 < eps ->
    eventually (fun n => forall k, after sigma n (busy sigma k) [] s <= eps).

  (** Below discount 1 every policy is compared, and at discount 1 every one that settles. *)
  Definition compared sigma s := is_policy sigma /\ (gamma = 1 -> settles sigma s).
  (** No policy settles from [s]. Unless the episode must end, every policy loses without bound. *)
  Definition doomed s := forall sigma, is_policy sigma -> ~ compared sigma s /\
    (must_end m = false -> forall b, eventually (fun n => sign * total sigma n [] s <= b)).
  (** From [s], [pi] is worth [v], and in the limit no rival's total beats [v] by over [loss]. *)
  Definition within (loss : R) pi s v := compared pi s /\ has_value pi s v /\
    forall sigma eps, compared sigma s -> 0 < eps ->
      eventually (fun n => sign * (total sigma n [] s - v) <= loss + eps).
  Definition optimal := within 0.
End Model.
