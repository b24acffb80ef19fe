(** The rule of version 2 is sound: at discount 1, its checks give what the theory asks for. *)
From Dmdp Require Export Solution2 Discounted Progress Ruin.

Section Sound2.
  Context {m : model} {c : certificate} (Hm : valid m) (Hshape : check_shape m c = Pass tt).
  Notation pi := (chosen m c).
  Notation table := (class_table m c).
  Notation alive := (alive m c).

  Variable x : N -> R.
  Let u s := x (class c s).

  Hypothesis x_near : near m c x.
  Hypothesis x_zero : x 0%N = 0.
  Hypothesis u_solves : forall s, is_state m s -> marked c s = false -> q m u (pi s) = u s.
  Hypothesis advantage : no_advantage m (marked c) u.
  Hypothesis classes_pass : each_state m (check_class m c table) = Pass tt.

  Lemma class_rule s : alive s -> Q2R (value_of m c s) = Q2R (v table (class c s)) /\
    (in_class_zero c s = true -> equal (reward (pi s)) 0 = true /\
      forall t, successor (pi s) t -> in_class_zero c t = true).
  Proof.
    intros [H%(each_state_pass m _ classes_pass) Hmarked]. unfold check_class in H. rewrite Hmarked in H.
    apply then_pass in H as [Hvalue%require_pass Hzero%require_pass]. split; [now apply equal_true|].
    intros Hs. rewrite Hs in Hzero. apply andb_true_iff in Hzero as [Hreward Hstays%negb_true_iff].
    split; [easy|]. intros t Ht. now apply negb_false_iff, (proj1 (leads_to_false _ _) Hstays).
  Qed.

  Lemma discounted_optimal s : gamma m < 1 -> is_state m s -> optimal m (follow pi) s (sign m * u s).
  Proof.
    intros Hgamma Hs. pose proof (fun s => none_marked m c Hshape s Hgamma) as Hnone.
    apply (discounted_within Hm Hgamma pi u (chosen_chooses m c)) with (w := u); [auto| |easy|lra].
    intros t a Ha. apply advantage; [easy|apply Hnone, Ha|].
    intros t' Ht'. now apply Hnone, (successor_state Hm t a).
  Qed.

  Section Episodes.
    Hypothesis one : gamma m = 1.
    Hypothesis progress_pass : each_state m (check_progress m c (resting m c)) = Pass tt.
    Hypothesis rest_pass :
      (if rest_matters m c then each_action m (check_rest c (below c table)) else Pass tt) = Pass tt.
    Hypothesis doom_pass : each_action m (check_doom m c) = Pass tt.

    Let doom_holds := doom_checked doom_pass.

    Lemma policy_has_value s : alive s ->
      compared m (follow pi) s /\ has_value m (follow pi) s (sign m * u s).
    Proof.
      assert (Hrests : forall s, alive s -> resting m c s = true -> must_end m = false /\
        Qeq_bool (reward (pi s)) 0 = true /\ forall t, successor (pi s) t -> resting m c t = true).
      { unfold resting. intros t Ht [Hzero Hend%negb_true_iff]%andb_true_iff.
        destruct (proj2 (class_rule t Ht) Hzero) as [Hreward Hnext]. do 2 (split; [easy|]).
        intros t' Ht'. now rewrite Hnext, Hend. }
      pose proof (stays_alive Hm Hshape) as Hsafe.
      assert (Hprogress : forall s, alive s -> gets_out pi (resting m c) s).
      { intros t. induction t as [t IH] using (rank_induction (rank_in (ranks c))). intros Ht.
        destruct (progress_checked _ progress_pass t Ht) as [|[|(t' & Ht' & Hrank)]].
        - now apply by_resting.
        - now apply by_ending.
        - now apply (by_moving _ _ t t' Ht'), IH, (Hsafe t). }
      intros Hs. split.
      - exact (progress_settles Hm one pi _ _ (chosen_chooses m c) Hsafe Hrests Hprogress alive_decidable s Hs).
      - apply (progress_value Hm one pi _ _ (chosen_chooses m c) Hsafe Hrests Hprogress alive_decidable).
        + intros t []. auto.
        + intros t _ [Hzero%N.eqb_eq _]%andb_true_iff. unfold u. now rewrite Hzero.
        + easy.
    Qed.

    Lemma below_true s : marked c s = true \/ u s < 0 -> below c table s = true.
    Proof.
      unfold below, u. autorewrite with reals. pose proof (x_near (class c s)) as H%Rabs_bounds.
      intros [|]; [now left|right; lra].
    Qed.

    (** Where [rest] is skipped, no gain is negative, and so neither is the policy's value. *)
    Lemma nothing_below s : must_end m = false -> rest_matters m c = false -> is_state m s ->
      ~ (marked c s = true \/ u s < 0).
    Proof.
      unfold rest_matters. intros -> Hnone Hs. cbn [negb andb] in Hnone.
      assert (H : forall t, is_state m t -> marked c t = false /\ 0 <= gain m (pi t)).
      { intros t Ht%in_states. apply (none_such _ _ Hnone), orb_false_iff in Ht as [? Hgains].
        split; [easy|]. pose proof (none_such _ _ Hgains _ (chosen_chooses m c t)) as Hgain.
        cbv beta in Hgain. now autorewrite with reals in Hgain. }
      destruct (H s Hs) as [Hmarked _]. intros [|Hnegative]; [congruence|].
      destruct (policy_has_value s (conj Hs Hmarked)) as [_ Hvalue].
      apply (value_nonneg Hm pi (chosen_chooses m c)) in Hvalue; [|apply H|easy].
      rewrite sign_twice in Hvalue. lra.
    Qed.

    Lemma rest_holds : rest_rule m (fun s => marked c s = true \/ u s < 0) (rank_in (rest_ranks c)).
    Proof.
      intros Hend s a Ha Hbelow Hzero.
      destruct (rest_matters m c) eqn:Hmatters; [|now destruct (nothing_below s Hend Hmatters (proj1 Ha))].
      now apply (rest_checked _ _ below_true rest_pass).
    Qed.

    Lemma episodes_optimal s : alive s -> optimal m (follow pi) s (sign m * u s).
    Proof.
      intros Hs. destruct (policy_has_value s Hs).
      now apply (undiscounted_optimal Hm one doom_holds rest_holds advantage _ s (proj1 Hs)).
    Qed.

    Lemma marked_doomed s : is_state m s -> marked c s = true -> doomed m s.
    Proof.
      intros Hs Hmarked sigma Hsigma. split.
      - now apply (marked_unsettled Hm one doom_holds rest_holds).
      - intros Hend b. now apply (marked_ruined Hm one Hend doom_holds rest_holds advantage).
    Qed.
  End Episodes.

  Hypothesis episodes_pass : (if undiscounted m then check_episodes m c table else Pass tt) = Pass tt.

  Lemma state_decided s : is_state m s ->
    if marked c s then doomed m s else optimal m (follow pi) s (sign m * u s).
  Proof.
    intros Hs. destruct (undiscounted m) eqn:Hgamma.
    - apply undiscounted_true in Hgamma. unfold check_episodes in episodes_pass. passed.
      destruct (marked c s) eqn:?; [now apply marked_doomed|now apply episodes_optimal].
    - apply undiscounted_false in Hgamma; [|easy].
      rewrite (none_marked m c Hshape) by easy. now apply discounted_optimal.
  Qed.
End Sound2.

Theorem version2_sound words budget m c bound : valid m -> claim_of c = Optimal ->
  check_shape m c = Pass tt -> check_version2 words m c budget = Pass bound ->
  forall s, is_state m s -> true_at m c bound s.
Proof.
  intros Hm Hclaim Hshape (Hleaders & (Hclasses & (Herrors & (Hepisodes & H)
    %then_pass)%then_pass)%then_pass)%then_pass s Hs.
  destruct check_advantages eqn:Hadvantages; [injection H as <-|easy].
  destruct (equations_solved Hm Hshape Hleaders Herrors) as (u & Hnear & Hsolved).
  destruct (advantages_sound Hshape Hleaders words u Hnear Hsolved _ _ Hadvantages) as [Hnogain Hsolves].
  pose proof (state_decided Hm Hshape u Hnear (near_zero Hleaders u Hnear) Hsolves Hnogain
    Hclasses Hepisodes s Hs) as Hdecided.
  pose proof (class_rule Hclasses s) as Hvalue. unfold true_at, loss. rewrite Hclaim.
  unfold alive, marked in Hdecided, Hvalue. destruct (values c s) as [y|negative] eqn:Hy.
  - split; [now apply (chosen_named m c Hshape s y)|]. eexists. split; [exact Hdecided|]. cbv zeta.
    rewrite (stated_distance m c Hshape s y _ Hy), (proj1 (Hvalue (conj Hs eq_refl))). split.
    + apply Rle_trans with (1 := Hnear _).
      now apply (largest_bounds _ (fun s => e (class_table m c) (class c s))), in_states.
    + intros error Herror. rewrite <- (stated_error_is_e Hshape Hleaders s error Herror). apply Hnear.
  - split; [easy|now apply (infinite_entry m c Hshape s)].
Qed.
