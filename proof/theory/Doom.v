(** Discount 1, the rules [doom] and [rest]: a policy that settles never enters a marked state,
    and never comes to rest where [u] is negative. So [u] bounds its total. *)
From Dmdp Require Export Restless.

(** A state is [marked] if the certificate says that it is doomed. *)
Definition safe (marked : state -> bool) a := forall t, successor a t -> marked t = false.

Definition doom_rule m (marked : state -> bool) (rank : state -> N) :=
  forall s a, offers m s a -> marked s = true ->
    (exists t, successor a t /\ marked t = true /\ (rank t < rank s)%N) \/
    (1 <= mass a /\ (forall t, successor a t -> marked t = true /\ rank t = rank s) /\
     (must_end m = false -> gain m a <= 0)).

Definition rest_rule m (below : state -> Prop) (rank : state -> N) :=
  must_end m = false -> forall s a, offers m s a -> below s -> Qeq_bool (reward a) 0 = true ->
    mass a < 1 \/ exists t, successor a t /\ (~ below t \/ (rank t < rank s)%N).

Definition no_advantage m marked u :=
  forall s a, offers m s a -> marked s = false -> safe marked a -> q m u a <= u s.

Lemma rank_induction (rank : state -> N) (P : state -> Prop) :
  (forall s, (forall t, (rank t < rank s)%N -> P t) -> P s) -> forall s, P s.
Proof.
  intros H. apply (induction_ltof1 _ (fun s => N.to_nat (rank s))).
  intros s IH. apply H. intros t Ht. apply IH. unfold ltof. lia.
Qed.

Lemma safe_or_not marked a : (exists t, successor a t /\ marked t = true) \/ safe marked a.
Proof. apply some_or_all. intros t. destruct (marked t); auto. Qed.

Section Doom.
  Context {m : model} (Hm : valid m) (undiscounted : gamma m = 1).
  Context {marked : state -> bool} {u : state -> R} {rank rest_rank : state -> N}.

  Hypothesis doom : doom_rule m marked rank.
  Hypothesis rest : rest_rule m (fun s => marked s = true \/ u s < 0) rest_rank.
  Hypothesis advantage : no_advantage m marked u.

  Section Rival.
    Context {sigma : policy} (Hsigma : is_policy m sigma).
    Context {p : R} (Hp : least_probability m p).

    (** The probability of being at a marked state after [n] steps. *)
    Definition trapped n := after sigma n (fun _ s => if marked s then 1 else 0).

    Lemma trapped_step n h s :
      trapped (S n) h s = mean (sigma h s) (fun a => move a (trapped n ((s, a) :: h))).
    Proof. reflexivity. Qed.

    Lemma trapped_nonneg n h s : is_state m s -> 0 <= trapped n h s.
    Proof. apply (after_nonneg Hm Hsigma). intros. destruct (marked _); lra. Qed.

    (** Each chance to escape costs a rank, and is missed with a probability of at least [p]. *)
    Lemma stays_trapped n : forall h s, is_state m s -> marked s = true ->
      p ^ N.to_nat (rank s) <= trapped n h s.
    Proof.
      destruct Hp as [Hp01 Hleast]. induction n as [|n IH]; intros h s Hs Hmarked.
      { cbn. rewrite Hmarked. apply (p_power Hp). }
      rewrite trapped_step. apply (choice_at_least Hsigma); [easy|]. intros a _ Ha.
      pose proof (successor_state Hm s a) as Hnext.
      destruct (doom s a Ha Hmarked) as [(t & Ht & Hmarked' & Hrank)|(Hmass & Hall & _)].
      - apply Rle_trans with (p * trapped n ((s, a) :: h) t).
        + specialize (IH ((s, a) :: h) t (Hnext t Ha Ht) Hmarked').
          apply Rle_trans with (p ^ S (N.to_nat (rank t))); [|simpl; nra].
          apply power_decreases; [lra|lia].
        + apply (Hleast s); auto using trapped_nonneg.
      - pose proof (p_power Hp (N.to_nat (rank s))).
        apply Rle_trans with (p ^ N.to_nat (rank s) * mass a); [nra|].
        apply (move_at_least Hm s); [easy|]. intros t Ht.
        destruct (Hall t Ht) as [? <-]. auto.
    Qed.

    (** An action that earns 0 lowers the rank, or keeps it and lowers the rest rank. *)
    Lemma marked_restless s : is_state m s -> marked s = true -> restless m sigma p s.
    Proof.
      destruct (must_end m) eqn:Hend; [intros; now apply (restless_must_end Hp)|].
      remember (rank s) as r eqn:Hr. revert s Hr.
      induction r as [r IHrank] using (well_founded_ind N.lt_wf_0).
      induction s as [s IHrest] using (rank_induction rest_rank). intros -> Hs Hmarked.
      apply (restless_step Hm undiscounted Hsigma Hp); [easy..|]. intros a Ha Hzero.
      pose proof (successor_state Hm s a) as Hnext.
      destruct (doom s a Ha Hmarked) as [(t & Ht & ? & ?)|(Hmass & Hall & _)]; [eauto 8|].
      destruct (rest Hend s a Ha (or_introl Hmarked) Hzero) as [|(t & Ht & Hlower)]; [lra|].
      destruct (Hall t Ht), Hlower; [tauto|]. exists t. auto.
    Qed.

    (** Where [u] is negative, a safe action that earns 0 lowers [u], or keeps it and lowers
        the rest rank. *)
    Definition lower t s := u t < u s \/ u t = u s /\ (rest_rank t < rest_rank s)%N.

    Lemma idling_lowers s a : must_end m = false -> offers m s a -> marked s = false -> u s < 0 ->
      safe marked a -> Qeq_bool (reward a) 0 = true -> exists t, successor a t /\ lower t s.
    Proof.
      intros Hend Ha Hs Hnegative Hsafe Hzero. pose proof (advantage s a Ha Hs Hsafe) as Hq.
      unfold q in Hq. rewrite gain_zero, undiscounted in Hq by easy.
      destruct (some_or_all (map fst (next a)) _ _ (fun t => Rlt_or_le (u t) (u s)))
        as [(t & Ht & Hless)|Hall]; [exists t; unfold lower; auto|].
      pose proof (move_at_least Hm s a u (u s) Ha Hall).
      pose proof (mass_bounds Hm s a undiscounted Ha). assert (Hmass : mass a = 1) by nra.
      destruct (rest Hend s a Ha (or_intror Hnegative) Hzero) as [|(t & Ht & Hlower)]; [lra|].
      assert (u t + - u s <= 0).
      { apply (move_vanishes Hm s a (fun t => u t + - u s)); auto.
        - intros t' Ht'%Hall. lra.
        - rewrite move_shift, Hmass. lra. }
      specialize (Hall t Ht). exists t. split; [easy|]. right. split; [lra|].
      destruct Hlower as [[]|]; [right; lra|easy].
    Qed.

    Lemma negative_restless s : is_state m s -> u s < 0 -> restless m sigma p s.
    Proof.
      destruct (must_end m) eqn:Hend; [intros; now apply (restless_must_end Hp)|].
      assert (Hdescent : well_founded (fun t s => In t (states m) /\ lower t s)).
      { apply finite_descent; unfold lower.
        - intros t [|[]]; [lra|lia].
        - intros x y z [|[]] [|[]]; [left; lra..|right; split; [lra|lia]]. }
      induction (Hdescent s) as [s _ IH]. intros Hs Hnegative.
      destruct (marked s) eqn:Hmarked; [now apply marked_restless|].
      apply (restless_step Hm undiscounted Hsigma Hp); [easy..|]. intros a Ha Hzero.
      pose proof (successor_state Hm s a) as Hnext.
      destruct (safe_or_not marked a) as [(t & Ht & ?)|Hsafe]; [eauto 6 using marked_restless|].
      destruct (idling_lowers s a) as (t & Ht & Hlower); [easy..|].
      exists t. split; [easy|]. apply IH; [rewrite in_states|..]; auto.
      destruct Hlower as [|[]]; lra.
    Qed.

    (** From here on, the policy never enters a marked state. *)
    Definition avoids h s := is_state m s /\ forall n, trapped n h s <= 0.

    (** Once trapped, a policy stays so with a probability that does not fade. *)
    Lemma settles_avoids s : is_state m s -> settles m sigma s -> avoids [] s.
    Proof.
      intros Hs Hsettles. split; [easy|]. intros j.
      destruct (for_all_states m (fun t k => N.to_nat (rank t) <= k)%nat) as [k Hk].
      { intros t _. now exists (N.to_nat (rank t)). }
      pose proof (p_power Hp k) as Hpk.
      assert (Hstays : forall n, p ^ k * trapped j [] s <= trapped (j + n) [] s).
      { intros n. unfold trapped. rewrite after_add, <- after_scale.
        apply (after_le Hm Hsigma); [|easy]. intros h t Ht. fold (trapped n).
        destruct (marked t) eqn:Hmarked; [|pose proof (trapped_nonneg n h t Ht); lra].
        apply Rle_trans with (2 := stays_trapped n h t Ht Hmarked). rewrite Rmult_1_r.
        apply power_decreases; [destruct Hp; lra|auto]. }
      apply Rnot_lt_le. intros Hpositive.
      destruct (restless_fades Hm undiscounted Hsigma Hp (fun t => if marked t then 1 else 0)
        s (p ^ k * trapped j [] s / 2)) as [n Hn]; [|easy|easy|nra|].
      - intros t Ht. destruct (marked t) eqn:?; [intros _; now apply marked_restless|lra].
      - specialize (Hn (j + n)%nat ltac:(lia)). fold (trapped (j + n)) in Hn.
        specialize (Hstays n). nra.
    Qed.

    Lemma avoids_unmarked h s : avoids h s -> marked s = false.
    Proof. intros [_ H]. specialize (H O). cbn in H. destruct (marked _); [lra|easy]. Qed.

    Lemma avoids_invariant : invariant m sigma avoids.
    Proof.
      intros h s [Hs H]. split; [easy|]. intros a t Htakes Ht.
      pose proof (takes_offered Hsigma h s) as Hoffers. pose proof (successor_state Hm s) as Hnext.
      split; [eauto|]. intros n. apply (move_vanishes Hm s a); eauto using trapped_nonneg.
      apply (mean_vanishes (sigma h s) (fun a => move a (trapped n ((s, a) :: h))));
        [now apply (choice_positive Hsigma)| |apply (H (S n))|easy].
      intros b Hb. apply (move_nonneg Hm s); eauto using trapped_nonneg.
    Qed.

    (** The total is at most u(s) less what remains of [u], and that does not stay negative. *)
    Lemma rival_bounded s eps : is_state m s -> settles m sigma s -> 0 < eps ->
      eventually (fun n => sign m * total m sigma n [] s <= u s + eps).
    Proof.
      intros Hs Hsettles Heps. eapply eventually_mono.
      - apply (restless_fades Hm undiscounted Hsigma Hp (fun t => -1 * u t) s eps); [|easy..].
        intros t Ht Hu. apply negative_restless; [easy|lra].
      - intros n. cbv beta. rewrite (after_scale sigma n (-1) (fun _ => u)).
        enough (H : outlook m sigma u n [] s <= u s).
        { unfold outlook in H. rewrite undiscounted, pow1 in H. lra. }
        apply (total_le Hm Hsigma avoids u avoids_invariant); [|now apply settles_avoids].
        intros h t a Ht Ha. destruct (avoids_invariant h t Ht) as [Hstate Hnext].
        apply advantage; [now apply (takes_offered Hsigma h)|now apply (avoids_unmarked h)|].
        intros t' Ht'. now apply (avoids_unmarked ((t, a) :: h)), Hnext.
    Qed.
  End Rival.

  Theorem marked_unsettled sigma s : is_state m s -> marked s = true -> ~ compared m sigma s.
  Proof.
    intros Hs Hmarked [Hsigma Hsettles]. destruct (least_probability_exists Hm) as [p Hp].
    pose proof (settles_avoids Hsigma Hp s Hs (Hsettles undiscounted)) as H%avoids_unmarked.
    congruence.
  Qed.

  Theorem undiscounted_optimal pi s : is_state m s ->
    compared m pi s -> has_value m pi s (sign m * u s) -> optimal m pi s (sign m * u s).
  Proof.
    intros Hs Hpi Hvalue. do 2 (split; [easy|]). intros sigma eps [Hsigma Hsettles] Heps.
    destruct (least_probability_exists Hm) as [p Hp].
    apply (eventually_mono _ _ (rival_bounded Hsigma Hp s eps Hs (Hsettles undiscounted) Heps)).
    intros n. rewrite Rmult_minus_distr_l, sign_twice. lra.
  Qed.
End Doom.
