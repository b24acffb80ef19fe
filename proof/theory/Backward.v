(** Backward induction: one stage of it keeps a vector the worth of a schedule, or a bound on all. *)
From Dmdp Require Export Horizon Policies.

Section Backward.
  Context {p : staged} (Hp : valid_stages p).
  Notation m := (shared p).

  Definition is_worth sigma t (u : state -> R) :=
    forall h s, is_state m s -> sign m * worth p sigma t h s = u s.
  Definition bounds_all t (u : state -> R) :=
    forall sigma h s, is_schedule p sigma -> is_state m s -> sign m * worth p sigma t h s <= u s.

  Lemma worth_at_end sigma h s : worth p sigma (horizon p) h s = Q2R (terminal_value p s).
  Proof. unfold worth. now rewrite N.sub_diag. Qed.

  Lemma worth_step sigma t h s : is_stage p t -> sign m * worth p sigma t h s =
    mean (sigma t h s) (fun a => q m (fun s' => sign m * worth p sigma (N.succ t) ((s, a) :: h) s') a).
  Proof.
    unfold is_stage, worth. intros Ht.
    replace (N.to_nat (horizon p - t)) with (S (N.to_nat (horizon p - N.succ t))) by lia.
    cbn [earned]. rewrite <- mean_scale. apply mean_ext. intros a _.
    unfold q, gain. rewrite move_scale. lra.
  Qed.

  (** A row may have any sum here. At discount 0 it may in a valid model too, whose facts then apply. *)
  Let rows t := {| size := size m; actions := actions_at p t; discount := 0; minimize := false; must_end := false |}.

  Lemma stage_valid t : is_stage p t -> valid (rows t).
  Proof.
    intros Ht. unfold valid, gamma. cbn [discount rows]. rewrite RMicromega.Q2R_0. split; [lra|].
    intros s a Ha. split; [exact (proj2 Hp t s a Ht Ha)|lra].
  Qed.

  Theorem worth_back (pi : N -> state -> action) t later now : is_stage p t ->
    (forall s, In (pi t s) (choices (stage p t) s)) ->
    (forall s, is_state m s -> now s = q m later (pi t s)) ->
    is_worth (fun t => follow (pi t)) (N.succ t) later -> is_worth (fun t => follow (pi t)) t now.
  Proof.
    intros Ht Hpi Hnow Hlater h s Hs. rewrite worth_step, mean_follow, Hnow by easy.
    unfold q. do 2 f_equal. apply move_ext. intros s' Hs'.
    exact (Hlater _ _ (successor_state (stage_valid t Ht) s _ _ (conj Hs (Hpi s)) Hs')).
  Qed.

  Theorem bound_back t later now : is_stage p t ->
    (forall s a, offers (stage p t) s a -> q m later a <= now s) ->
    bounds_all (N.succ t) later -> bounds_all t now.
  Proof.
    intros Ht Hnow Hlater sigma h s Hsigma Hs. rewrite worth_step by easy.
    apply (choice_at_most (Hsigma t Ht)); [easy|]. intros a _ Ha.
    apply Rle_trans with (2 := Hnow s a Ha), Rplus_le_compat_l, Rmult_le_compat_l; [apply Hp|].
    apply (move_le (stage_valid t Ht) s); [easy|]. intros s' Hs'.
    now apply Hlater, (successor_state (stage_valid t Ht) s a).
  Qed.
End Backward.
Arguments is_worth : clear implicits.
Arguments bounds_all : clear implicits.
