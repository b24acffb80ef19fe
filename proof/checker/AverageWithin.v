(** The long-run average: the claim [within], from any gain and bias for each state. *)
From Dmdp Require Export Multichain Shape.

Section AverageWithin.
  Variable p : timed.
  Notation m := (untimed p).

  Definition slope_of s a (f : state -> Q) := (sub (dot (next a) f) (f s) / duration p s a)%Q.
  Definition yield_of s a h := add (gain_of m a / duration p s a) (slope_of s a h).

  Variables (pi : state -> action) (g h : state -> Q).

  (** [gain]: no action leads to a greater gain, and the policy keeps it. *)
  Definition check_gain s :=
    require (equal (slope_of s (pi s) g) 0) GainChanges (AtAction s (pi s)) ;;
    each (choices m s) (fun a => require (at_most (slope_of s a g) 0) GainRises (AtAction s a)).

  Definition surplus s a := if less (slope_of s a g) 0 then 0%Q else sub (yield_of s a h) (g s).
  Definition shortfall s := sub (g s) (yield_of s (pi s) h).

  (** The result bounds the distance from [g] to the policy's gain. *)
  Definition check_within epsilon : result Q :=
    each_state m check_gain ;;
    let up := largest (states m) (fun s => largest (choices m s) (surplus s)) in
    let down := largest (states m) shortfall in
    require (at_most (add up down) epsilon) LossTooLarge Nowhere ;;
    Pass (if at_most up down then down else up).

  Hypothesis Hp : valid_timed p.
  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).
  Let reals (f : state -> Q) t := Q2R (f t).

  Lemma real_slope s a f : offers m s a -> Q2R (slope_of s a f) = slope p s a (reals f).
  Proof. intros Ha%(tau_positive Hp). unfold slope_of. now rewrite real_div, real_sub, real_dot. Qed.

  Lemma real_yield s a f : offers m s a -> Q2R (yield_of s a f) = yield p s a (reals f).
  Proof.
    intros Ha. pose proof (tau_positive Hp s a Ha). unfold yield_of.
    now rewrite real_add, real_slope, real_div, real_gain.
  Qed.

  Lemma surplus_bounds : each_state m check_gain = Pass tt -> upper_equations p (reals g) (reals h)
    (Q2R (largest (states m) (fun s => largest (choices m s) (surplus s)))).
  Proof.
    intros Hgain. destruct (largest_bounds (states m) (fun s => largest (choices m s) (surplus s))) as [? Hup].
    split; [easy|]. intros s a Ha. rewrite <- real_slope, <- real_yield by easy. destruct Ha as [Hs Ha].
    pose proof (each_state_pass _ _ Hgain s Hs) as [_ Hrise]%then_pass.
    apply each_pass with (2 := Ha), require_pass in Hrise. apply in_states, Hup in Hs.
    apply (largest_bounds _ (surplus s)) in Ha. unfold surplus at 1 in Ha. unfold reals.
    destruct less eqn:Hfalls in Ha; autorewrite with reals in Hrise, Hfalls, Ha; lra.
  Qed.

  Lemma shortfall_bounds : each_state m check_gain = Pass tt ->
    lower_equations p pi (reals g) (reals h) (Q2R (largest (states m) shortfall)).
  Proof.
    intros Hgain. destruct (largest_bounds (states m) shortfall) as [? Hdown].
    split; [easy|]. intros s Hs. rewrite <- real_slope, <- real_yield by easy.
    pose proof (each_state_pass _ _ Hgain s Hs) as [Hkeeps%require_pass _]%then_pass.
    apply in_states, Hdown in Hs. unfold shortfall at 1 in Hs. unfold reals.
    autorewrite with reals in Hkeeps, Hs. lra.
  Qed.

  Theorem check_within_sound epsilon bound : check_within epsilon = Pass bound ->
    exists truth, forall s, is_state m s ->
      gain_within p (Q2R epsilon) (follow pi) s (sign m * truth s) /\ Rabs (truth s - Q2R (g s)) <= Q2R bound.
  Proof.
    intros [Hgain [Hloss%require_pass [= <-]]%then_pass]%then_pass. autorewrite with reals in Hloss.
    destruct (multichain_within Hp pi pi_chooses _ _ _ _ _ (surplus_bounds Hgain) (shortfall_bounds Hgain) Hloss)
      as [truth H].
    exists truth. intros s [? Hnear]%H. split; [easy|]. apply Rabs_bounds. unfold reals in Hnear.
    destruct at_most eqn:Hlarger; autorewrite with reals in Hlarger; lra.
  Qed.
End AverageWithin.
