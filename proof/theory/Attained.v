(** Discount 1, the rules [policy] and [progress] of bounds: the policy settles, and has a value of
    at least [l]. *)
From Dmdp Require Export Progress Doom.

(** A sequence that never falls, and stays below a bound from some point on, has a limit. *)
Lemma rising_converges (x : nat -> R) b : Un_growing x -> eventually (fun n => x n <= b) ->
  exists v, Un_cv x v /\ x O <= v.
Proof.
  intros Hrises [n0 Hb]. destruct (growing_cv x Hrises) as [v Hv].
  - exists b. intros y [n ->]. apply Rle_trans with (x (n + n0)%nat); [apply tech9|apply Hb]; easy || lia.
  - exists v. split; [easy|now apply growing_ineq].
Qed.

Section Attained.
  Context {m : model} (Hm : valid m) (undiscounted : gamma m = 1).
  Context {pi : state -> action} {alive : state -> Prop}.
  Context {rests : state -> bool} {rank : state -> N} {l : state -> R}.

  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).
  Hypothesis pi_safe : forall s, alive s -> is_state m s /\ forall t, successor (pi s) t -> alive t.
  Hypothesis alive_decidable : forall s, alive s \/ ~ alive s.
  Hypothesis rests_means : forall s, rests s = true ->
    must_end m = false /\ Qeq_bool (reward (pi s)) 0 = true /\ l s <= 0 /\
    forall t, successor (pi s) t -> rank t = rank s.
  Hypothesis progress : forall s, alive s ->
    rests s = true \/ mass (pi s) < 1 \/ exists t, successor (pi s) t /\ (rank t < rank s)%N.
  Hypothesis attains : forall s, alive s -> l s <= q m l (pi s).

  (** A state that rests may lead to one that does not. It is [at_rest] if no path of any length does. *)
  Fixpoint stirs n s := match n with
    | O => false
    | S n => negb (rests s) || existsb (stirs n) (map fst (next (pi s)))
    end%bool.
  Definition ever_stirs s :=
    ClassicalDedekindReals.sig_forall_dec (fun n => stirs n s = false) (fun n => Bool.bool_dec _ _).
  Definition at_rest s := if ever_stirs s then false else true.

  Lemma at_rest_true s : at_rest s = true <-> forall n, stirs n s = false.
  Proof. unfold at_rest. destruct (ever_stirs s) as [[n Hn]|]; intuition congruence. Qed.

  Lemma stays_at_rest s : at_rest s = true ->
    rests s = true /\ forall t, successor (pi s) t -> at_rest t = true.
  Proof.
    rewrite at_rest_true. intros H. split.
    - specialize (H 1%nat). simpl in H. now destruct (rests s).
    - intros t Ht. apply at_rest_true. intros n. specialize (H (S n)).
      apply Bool.orb_false_iff in H as [_ H]. now apply (none_such _ _ H).
  Qed.

  Lemma at_rest_idles s : alive s -> at_rest s = true -> must_end m = false /\
    Qeq_bool (reward (pi s)) 0 = true /\ forall t, successor (pi s) t -> at_rest t = true.
  Proof. intros _ [H%rests_means ?]%stays_at_rest. tauto. Qed.

  (** The path to a state that does not rest keeps its rank, and that state lowers it. *)
  Lemma all_get_out s : alive s -> gets_out pi at_rest s.
  Proof.
    induction s as [s IHrank] using (rank_induction rank). intros Hs.
    destruct (at_rest s) eqn:Hrest; [now apply by_resting|].
    unfold at_rest in Hrest. destruct (ever_stirs s) as [[n Hn]|]; [clear Hrest|easy].
    apply Bool.not_false_is_true in Hn. revert s IHrank Hs Hn.
    induction n as [|n IH]; intros s IHrank Hs Hn; [easy|]. pose proof (proj2 (pi_safe s Hs)) as Hnext.
    destruct (progress s Hs) as [Hrests|[|(t & Ht & Hrank)]].
    - simpl in Hn. rewrite Hrests in Hn. apply existsb_exists in Hn as (t & Ht & Hn).
      apply (by_moving _ _ s t Ht), IH; auto.
      destruct (rests_means s Hrests) as (_ & _ & _ & Hsame). now rewrite (Hsame t Ht).
    - now apply by_ending.
    - apply (by_moving _ _ s t Ht); auto.
  Qed.

  Theorem attained_settles s : alive s -> compared m (follow pi) s.
  Proof.
    exact (progress_settles Hm undiscounted pi _ _ pi_chooses pi_safe at_rest_idles all_get_out
      alive_decidable s).
  Qed.

  (** [l], raised to 0 where the policy is at rest. It still keeps the rule [policy]. *)
  Definition raised s := if at_rest s then 0 else l s.

  Lemma raised_above s : l s <= raised s.
  Proof.
    unfold raised. destruct (at_rest s) eqn:H; [|lra].
    apply stays_at_rest in H as [H%rests_means _]. tauto.
  Qed.

  Lemma raised_attained s : alive s -> raised s <= q m raised (pi s).
  Proof.
    intros Hs. unfold raised at 1. destruct (at_rest s) eqn:Hrest.
    - destruct (at_rest_idles s Hs Hrest) as (_ & Hzero & Hnext). unfold q.
      rewrite gain_zero, (move_ext _ _ (fun _ => 0)), move_const; [lra| |easy].
      intros t Ht. unfold raised. now rewrite Hnext.
    - apply Rle_trans with (1 := attains s Hs), (q_le Hm s); [|auto using raised_above].
      split; [now apply pi_safe|easy].
  Qed.

  Lemma outlook_rises n : forall h s, alive s ->
    outlook m (follow pi) raised n h s <= outlook m (follow pi) raised (S n) h s.
  Proof.
    induction n as [|n IH]; intros h s Hs; destruct (pi_safe s Hs) as [Hstate Hnext].
    - rewrite outlook_start, outlook_step, mean_follow.
      apply Rle_trans with (1 := raised_attained s Hs), (q_le Hm s); [easy|].
      intros t _. rewrite outlook_start. lra.
    - rewrite 2 outlook_step, 2 mean_follow. apply (q_le Hm s); [easy|auto].
  Qed.

  (** The totals differ from the outlooks by a remainder that fades. *)
  Theorem attained_value s b : alive s -> eventually (fun n => sign m * total m (follow pi) n [] s <= b) ->
    exists v, has_value m (follow pi) s v /\ l s <= sign m * v.
  Proof.
    intros Hs Hb. set (x n := outlook m (follow pi) raised n [] s).
    assert (Hclose : forall eps, 0 < eps ->
      eventually (fun n => - eps <= x n - sign m * total m (follow pi) n [] s <= eps)).
    { intros eps Heps. eapply eventually_mono.
      - apply (remainder_fades Hm undiscounted pi _ _ pi_chooses pi_safe at_rest_idles all_get_out
          alive_decidable raised s eps); [|easy..]. unfold raised. now intros t _ ->.
      - intros n H%Rabs_bounds. unfold x, outlook. lra. }
    destruct (rising_converges x (b + 1)) as (v & Hv & Hstart).
    - intros n. now apply outlook_rises.
    - apply (eventually_mono _ _ (eventually_and _ _ Hb (Hclose 1 Rlt_0_1))). intros. lra.
    - exists (sign m * v). split.
      + apply converges. intros eps Heps. assert (Hhalf : 0 < eps / 2) by lra.
        apply (eventually_mono _ _ (eventually_and _ _ (Hclose _ Hhalf) (Hv _ Hhalf))).
        intros n [H H'%Rabs_def2]. apply Rabs_bounds. destruct (sign_cases m) as [E|E]; rewrite E in *; lra.
      + unfold x in Hstart. rewrite outlook_start in Hstart. rewrite sign_twice.
        pose proof (raised_above s). lra.
  Qed.
End Attained.
