(** Below discount 1: a solution of a policy's equations is its value, and a vector on which no
    action gains bounds every policy. *)
From Dmdp Require Export Policies.

Section Discounted.
  Context {m : model} (Hm : valid m) (discounted : gamma m < 1).

  Lemma remainder_shrinks sigma beta k f : is_policy m sigma -> contracts m beta -> 0 <= k ->
    (forall h s, is_state m s -> f h s <= k) ->
    forall n h s, is_state m s -> gamma m ^ n * after sigma n f h s <= beta ^ n * k.
  Proof.
    intros Hsigma [Hbeta Hmass] Hk Hf. pose proof (gamma_bounds Hm).
    induction n as [|n IH]; intros h s Hs; simpl; [specialize (Hf h s Hs); lra|].
    rewrite <- mean_scale. apply (choice_at_most Hsigma); [easy|]. intros a _ Ha.
    rewrite Rmult_assoc, <- move_scale.
    apply Rle_trans with (gamma m * (beta ^ n * k * mass a)).
    - apply Rmult_le_compat_l; [easy|].
      apply (move_at_most Hm s); eauto using (successor_state Hm).
    - assert (0 <= beta ^ n * k) by (apply Rmult_le_pos; [now apply pow_le|easy]).
      specialize (Hmass s a Ha). nra.
  Qed.

  Lemma remainder_fades sigma u s eps : is_policy m sigma -> is_state m s -> 0 < eps ->
    eventually (fun n => Rabs (gamma m ^ n * after sigma n (fun _ => u) [] s) <= eps).
  Proof.
    intros Hsigma Hs Heps.
    destruct (contracts_exists Hm discounted) as [beta Hbeta], (bounded m u) as [k [Hk Hu]].
    apply (eventually_mono _ _ (power_fades beta k eps (proj1 Hbeta) Heps)). intros n Hn.
    assert (H : forall c, -1 <= c <= 1 ->
      gamma m ^ n * (c * after sigma n (fun _ => u) [] s) <= beta ^ n * k).
    { intros c Hc. rewrite <- after_scale. apply remainder_shrinks; auto; [lra|].
      intros _ t Ht%Hu. nra. }
    pose proof (H 1). pose proof (H (-1)). apply Rabs_bounds. lra.
  Qed.

  Variables (pi : state -> action) (u : state -> R).
  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).
  Hypothesis u_solves : forall s, is_state m s -> q m u (pi s) = u s.

  Theorem discounted_value s : is_state m s -> has_value m (follow pi) s (sign m * u s).
  Proof.
    intros Hs. apply value_of_solution with (P := is_state m); [|easy|].
    - intros t Ht. split; [auto|]. intros t'. now apply (successor_state Hm t).
    - intros eps. apply remainder_fades; [now apply follow_is_policy|easy].
  Qed.

  Theorem discounted_within w loss s : (forall s a, offers m s a -> q m w a <= w s) ->
    is_state m s -> w s <= u s + loss -> within m loss (follow pi) s (sign m * u s).
  Proof.
    intros Hw Hs Hloss. split; [split; [now apply follow_is_policy|lra]|].
    split; [now apply discounted_value|]. intros sigma eps [Hsigma _] Heps.
    apply (eventually_mono _ _ (remainder_fades sigma w s eps Hsigma Hs Heps)).
    intros n Hn%Rabs_bounds.
    assert (H : outlook m sigma w n [] s <= w s).
    { apply (total_le Hm Hsigma _ w (states_invariant Hm Hsigma)); [|easy].
      eauto using (takes_offered Hsigma). }
    unfold outlook in H. rewrite Rmult_minus_distr_l, sign_twice. lra.
  Qed.
End Discounted.
