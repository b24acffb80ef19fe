(** A gain and a bias on which no action of a policy improves bound its average. The factor [k] is the
    sign of the objective for a bound from above, and its opposite for one from below. *)
From Dmdp Require Export Ticks.

Section Gain.
  Context {p : timed} (Hp : valid_timed p).
  Notation m := (untimed p).
  Variables (tick k : R) (sigma : policy).
  Hypothesis Htick : is_tick p tick.
  Hypothesis Hsigma : is_policy m sigma.

  Let rate s a h := k * Q2R (reward a) / tau p s a + slope p s a h.
  Let always_takes (P : state -> action -> Prop) :=
    forall past s a, offers m s a -> takes sigma past s a -> P s a.

  Lemma accrued_le g h : (forall s, is_state m s -> 0 <= h s) ->
    always_takes (fun s a => slope p s a g <= 0 /\ rate s a h <= g s) ->
    forall n past s, is_state m s -> k * accrued p tick sigma n past s <= INR n * g s + / tick * h s.
  Proof.
    intros Hh H. pose proof (proj1 Htick) as Hpositive. induction n as [|n IH]; intros past s Hs.
    { pose proof (Rinv_0_lt_compat _ Hpositive). specialize (Hh s Hs). simpl. nra. }
    cbn [accrued]. rewrite <- mean_scale, S_INR. apply (choice_at_most Hsigma); [easy|].
    intros a Htakes Ha. destruct (H past s a Ha Htakes) as [Hg Hrate].
    pose proof (one_tick_le Hp tick s a _ _ Htick Ha (IH ((s, a) :: past))) as Hlater.
    rewrite !one_tick_slope, slope_plus, !slope_scale in Hlater. rewrite one_tick_slope.
    assert (tick * (/ tick * slope p s a h) = slope p s a h) by (field; lra).
    assert (0 <= tick * INR n) by (pose proof (pos_INR n); nra).
    assert (tick * INR n * slope p s a g <= 0) by nra. unfold rate in Hrate. lra.
  Qed.

  Lemma average_le g h s eps : always_takes (fun s a => slope p s a g <= 0 /\ rate s a h <= g s) ->
    is_state m s -> 0 < eps -> eventually (fun n => k * average p tick sigma s n <= g s + eps).
  Proof.
    intros H Hs Heps. destruct (bounded m h) as (b & Hb & Hh). set (extra := / tick * (h s + b)).
    apply (eventually_mono _ _ (eventually_and _ _ (eventually_large 1) (eventually_large (extra / eps)))).
    intros n [Hone Hlarge].
    assert (Hsum : k * accrued p tick sigma n [] s <= INR n * g s + extra).
    { apply (accrued_le g (fun t => h t + b)); [intros t Ht%Hh; lra| |easy].
      intros past t a Ha Htakes. pose proof (slope_raised Hp t a h b Ha).
      specialize (H past t a Ha Htakes). unfold rate in *. lra. }
    assert (extra / eps * eps = extra) by (field; lra).
    apply Rmult_le_reg_r with (INR n); [lra|]. unfold average.
    replace (k * _ * INR n) with (k * accrued p tick sigma n [] s) by (field; lra). nra.
  Qed.

  (** A large multiple of [g], added to [h], takes care of the actions that lead to a lower gain. *)
  Theorem gain_at_most g h slack s eps : 0 <= slack ->
    always_takes (fun s a => slope p s a g <= 0 /\ (slope p s a g = 0 -> rate s a h <= g s + slack)) ->
    is_state m s -> 0 < eps -> eventually (fun n => k * average p tick sigma s n <= g s + slack + eps).
  Proof.
    intros Hslack H.
    destruct (for_all_actions m (fun s a n =>
      slope p s a g < 0 -> rate s a h + INR n * slope p s a g <= g s + slack)) as [n Hn].
    { intros t a _. apply (eventually_mono _ _ (eventually_large ((g t + slack - rate t a h) / slope p t a g))).
      intros n Hn Hfalls. assert (forall x, x / slope p t a g * slope p t a g = x) as Hcancel by (intros; field; lra).
      specialize (Hcancel (g t + slack - rate t a h)). nra. }
    apply (average_le (fun t => g t + slack) (fun t => h t + INR n * g t)).
    intros past t a Ha Htakes. destruct (H past t a Ha Htakes) as [Hg Hlevel].
    pose proof (slope_raised Hp t a g slack Ha Hslack). specialize (Hn n (le_n n) t a Ha).
    unfold rate in *. rewrite (slope_plus _ _ _ h), slope_scale. split; [lra|].
    destruct Hg as [Hg|Hg]; [|rewrite Hg]; lra.
  Qed.
End Gain.
