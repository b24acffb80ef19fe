(** One tick of a timed model: it is linear and monotone, and a short enough tick exists. *)
From Dmdp Require Export Average Policies.

Section Linear.
  Variables (p : timed) (s : state) (a : action).

  (** How fast the expectation of [f] changes, for each unit of time. *)
  Definition slope f := (move a f - f s) / tau p s a.
  (** What the action earns for each unit of time, if [h] values the states, as if the model maximized. *)
  Definition yield h := gain (untimed p) a / tau p s a + slope h.

  Lemma slope_plus f g : slope (fun t => f t + g t) = slope f + slope g.
  Proof. unfold slope. rewrite move_plus. lra. Qed.

  Lemma slope_scale k f : slope (fun t => k * f t) = k * slope f.
  Proof. unfold slope. rewrite move_scale. lra. Qed.

  Lemma one_tick_slope tick f : one_tick p tick s a f = f s + tick * slope f.
  Proof. unfold one_tick, slope. lra. Qed.
End Linear.

Section Ticks.
  Context {p : timed} (Hp : valid_timed p).
  Notation m := (untimed p).
  Let Hm := proj1 Hp.

  Lemma tau_positive s a : offers m s a -> 0 < tau p s a.
  Proof. apply Hp. Qed.

  Lemma slope_const s a k : offers m s a -> 0 <= k -> slope p s a (fun _ => k) <= 0.
  Proof.
    intros Ha Hk. pose proof (mass_bounds Hm s a (proj1 (proj2 Hp)) Ha).
    pose proof (Rinv_0_lt_compat _ (tau_positive s a Ha)). unfold slope. rewrite move_const.
    assert (k * mass a - k <= 0) by nra. nra.
  Qed.

  Lemma slope_raised s a f k : offers m s a -> 0 <= k -> slope p s a (fun t => f t + k) <= slope p s a f.
  Proof. intros Ha Hk%(slope_const s a k Ha). rewrite slope_plus. lra. Qed.

  Lemma slope_ext s a f g : offers m s a -> (forall t, is_state m t -> f t = g t) ->
    slope p s a f = slope p s a g.
  Proof.
    intros Ha H. unfold slope. rewrite (H s (proj1 Ha)), (move_ext a f g); [easy|].
    intros t Ht. now apply H, (successor_state Hm s a).
  Qed.

  Lemma tick_exists : exists tick, is_tick p tick.
  Proof.
    destruct (bounded_below m (fun s a d => d <= tau p s a)) as (d & Hd & H); [|now exists d].
    intros s a Ha. apply power_small; [lra|now apply tau_positive].
  Qed.

  Lemma one_tick_le tick s a f g : is_tick p tick -> offers m s a ->
    (forall t, is_state m t -> f t <= g t) -> one_tick p tick s a f <= one_tick p tick s a g.
  Proof.
    intros [Hpositive Hshort] Ha H. specialize (Hshort s a Ha).
    assert (tick / tau p s a * tau p s a = tick) by (field; lra).
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [nra|]); [apply H, Ha|].
    apply (move_le Hm s); eauto using (successor_state Hm).
  Qed.
End Ticks.
