(** Discount 1 without [must_end]: from a marked state, the total of every policy falls without
    bound. That is why its value is written as infinite, and why [doom] looks at the sign of rewards.

    The proof extends [u] to the marked states, so that no action gains on it and each step at a
    marked state loses a fixed amount. *)
From Dmdp Require Export Doom.

Section Ruin.
  Context {m : model} (Hm : valid m) (undiscounted : gamma m = 1) (may_rest : must_end m = false).
  Context {marked : state -> bool} {u : state -> R} {rank rest_rank : state -> N}.

  Hypothesis doom : doom_rule m marked rank.
  Hypothesis rest : rest_rule m (fun s => marked s = true \/ u s < 0) rest_rank.
  Hypothesis advantage : no_advantage m marked u.

  Section Potential.
    Context {p : R} (Hp : least_probability m p).

    (** One rank down, with probability [p], doubles the weight. *)
    Definition weight (r : N) := (p / 2) ^ N.to_nat r.

    Lemma weight_bounds r : 0 < weight r <= 1.
    Proof. apply power_bounds. destruct Hp. lra. Qed.

    Lemma weight_doubles r r' : (r' < r)%N -> 2 * weight r <= p * weight r'.
    Proof.
      intros H. enough (weight r <= (p / 2) ^ S (N.to_nat r')) by (unfold weight in *; simpl in *; lra).
      apply power_decreases; [destruct Hp; lra|lia].
    Qed.

    (** [b] bounds [u] and the gains. No gain lies between [-d] and 0, and no weight below [d]. *)
    Variables b d : R.
    Hypothesis b_positive : 0 < b.
    Hypothesis d_positive : 0 < d < 1.
    Hypothesis b_bounds : forall s a, offers m s a -> - b <= u s <= b /\ gain m a <= b.
    Hypothesis d_bounds : forall s a, offers m s a ->
      d <= weight (rank s) /\ d <= weight (rest_rank s) /\ (gain m a < 0 -> d <= - gain m a).

    Let steep := (3 * b + 2) / d.
    Definition potential s :=
      if marked s then - steep * weight (rank s) - d / 2 * weight (rest_rank s) else u s.
    Definition drift := d * d / 2.

    Lemma steep_enough s a : offers m s a -> 0 < steep /\ 3 * b + 2 <= steep * weight (rank s).
    Proof.
      intros Ha%d_bounds. assert (0 < steep) by (apply Rdiv_lt_0_compat; lra).
      assert (steep * d = 3 * b + 2) by (unfold steep; field; lra). nra.
    Qed.

    Lemma offers_some s : is_state m s -> exists a, offers m s a.
    Proof. intros Hs. unfold offers, choices. destruct (actions m s); simpl; eauto. Qed.

    Lemma potential_bounded s : is_state m s -> potential s <= b.
    Proof.
      intros [a Ha]%offers_some. unfold potential. destruct (marked s); [|now apply (b_bounds s a)].
      pose proof (steep_enough s a Ha). pose proof (weight_bounds (rest_rank s)). nra.
    Qed.

    (** A chance of a marked successor outweighs all else that an action can bring. *)
    Lemma falls_to s a t : offers m s a -> successor a t -> marked t = true ->
      q m potential a <= 2 * b - steep * (p * weight (rank t)).
    Proof.
      intros Ha Ht Hmarked.
      assert (H : p * (-1 * potential t + b) <= move a (fun t => -1 * potential t + b)).
      { apply (proj2 Hp s a (fun t => -1 * potential t + b)); [easy| |easy].
        intros t' Ht'%(successor_state Hm s a t' Ha)%potential_bounded. lra. }
      rewrite move_shift, move_scale in H.
      assert (steep * weight (rank t) <= -1 * potential t + b).
      { unfold potential. rewrite Hmarked. pose proof (weight_bounds (rest_rank t)). nra. }
      pose proof (mass_bounds Hm s a undiscounted Ha). pose proof (b_bounds s a Ha).
      unfold q. rewrite undiscounted. destruct Hp as [? _]. nra.
    Qed.

    (** An action that keeps the rank loses by its reward, or by a lower rest rank. *)
    Lemma falls_within_rank s a : offers m s a -> marked s = true -> 1 <= mass a -> gain m a <= 0 ->
      (forall t, successor a t -> marked t = true /\ rank t = rank s) ->
      q m potential a + drift <= potential s.
    Proof.
      intros Ha Hmarked Hmass Hgain Hall. set (w t := weight (rest_rank t)).
      assert (Hw : forall t, successor a t -> 0 <= w t) by (intros; left; apply weight_bounds).
      unfold q. rewrite (move_ext a _ (fun t => - (d / 2) * w t + - steep * weight (rank s))).
      2: { intros t [Ht <-]%Hall. unfold potential, w. rewrite Ht. lra. }
      rewrite move_shift, move_scale, undiscounted.
      replace (mass a) with 1 by (pose proof (mass_bounds Hm s a undiscounted Ha); lra).
      unfold potential, drift. rewrite Hmarked. destruct (d_bounds s a Ha) as (_ & Hd & Hloss).
      destruct (Qeq_bool (reward a) 0) eqn:Hzero.
      - destruct (rest may_rest s a Ha (or_introl Hmarked) Hzero) as [|(t & Ht & Hlower)]; [lra|].
        destruct (Hall t Ht), Hlower as [|Hlower%weight_doubles]; [tauto|].
        pose proof (proj2 Hp s a w t Ha Hw Ht). unfold w in *. nra.
      - pose proof (gain_nonzero m a Hzero). specialize (Hloss ltac:(lra)).
        pose proof (move_nonneg Hm s a w Ha Hw). pose proof (weight_bounds (rest_rank s)). nra.
    Qed.

    Lemma potential_falls s a : (forall t, is_state m t -> d <= p * weight (rank t)) ->
      offers m s a -> q m potential a + drift * (if marked s then 1 else 0) <= potential s.
    Proof.
      intros Hd Ha. destruct (steep_enough s a Ha) as [Hsteep Hlarge].
      destruct (marked s) eqn:Hmarked.
      - destruct (doom s a Ha Hmarked) as [(t & Ht & Hmarked' & Hrank)|(Hmass & Hall & Hgain)].
        + pose proof (falls_to s a t Ha Ht Hmarked'). apply weight_doubles in Hrank.
          pose proof (weight_bounds (rest_rank s)). unfold potential at 2, drift. rewrite Hmarked. nra.
        + rewrite Rmult_1_r. apply falls_within_rank; auto.
      - unfold potential at 2. rewrite Hmarked.
        destruct (safe_or_not marked a) as [(t & Ht & Hmarked')|Hsafe].
        + pose proof (falls_to s a t Ha Ht Hmarked'). pose proof (b_bounds s a Ha).
          specialize (Hd t (successor_state Hm s a t Ha Ht)).
          assert (steep * d = 3 * b + 2) by (unfold steep; field; lra). nra.
        + pose proof (advantage s a Ha Hmarked Hsafe). unfold q in *.
          rewrite (move_ext a potential u); [lra|].
          intros t Ht. unfold potential. now rewrite Hsafe.
    Qed.
  End Potential.

  Lemma potential_exists : exists phi c, 0 < c /\
    forall s a, offers m s a -> q m phi a + c * (if marked s then 1 else 0) <= phi s.
  Proof.
    destruct (least_probability_exists Hm) as [p Hp]. pose proof (weight_bounds Hp) as Hweight.
    destruct (eventually_once _ (for_all_actions m _
      (fun s a _ => eventually_large (Rabs (u s) + Rabs (gain m a))))) as [n Hb].
    destruct (bounded_below m (fun s a d => d <= p * @weight p (rank s) /\
      d <= @weight p (rest_rank s) /\ (gain m a < 0 -> d <= - gain m a))) as (d & Hd01 & Hd).
    { intros s a _. repeat apply eventually_and.
      - apply power_small; [lra|]. specialize (Hweight (rank s)). destruct Hp. nra.
      - apply power_small; [lra|apply Hweight].
      - destruct (Rlt_dec (gain m a) 0); [|now apply always].
        apply (eventually_mono _ _ (power_small (/ 2) (- gain m a) ltac:(lra) ltac:(lra))). auto. }
    eexists _, (drift d). split; [unfold drift; nra|].
    intros s a. apply (potential_falls Hp (INR (S n)) d); [apply lt_0_INR; lia|easy|..].
    - intros t b H%Hb. revert H. unfold Rabs. repeat destruct Rcase_abs; lra.
    - intros t b H%Hd. specialize (Hweight (rank t)). destruct Hp as [? _]. nra.
    - intros t [b H%Hd]%offers_some. apply H.
  Qed.

  (** The expected number of the first [n] steps that are taken at marked states. *)
  Fixpoint visits sigma n h s := match n with
    | O => 0
    | S n => visits sigma n h s + @trapped marked sigma n h s
    end.

  Lemma total_falls sigma phi c : is_policy m sigma ->
    (forall s a, offers m s a -> q m phi a + c * (if marked s then 1 else 0) <= phi s) ->
    forall n h s, is_state m s -> outlook m sigma phi n h s + c * visits sigma n h s <= phi s.
  Proof.
    intros Hsigma Hphi.
    assert (Hstep : forall n h s, is_state m s ->
      outlook m sigma phi (S n) h s + c * @trapped marked sigma n h s <= outlook m sigma phi n h s).
    { induction n as [|n IH]; intros h s Hs.
      - rewrite outlook_step, outlook_start. cbn [trapped after].
        enough (mean (sigma h s) (fun a => q m (outlook m sigma phi 0 ((s, a) :: h)) a)
          <= phi s - c * (if marked s then 1 else 0)) by lra.
        apply (choice_at_most Hsigma); [easy|]. intros a _ Ha%Hphi. unfold q in *.
        rewrite (move_ext a _ phi); [lra|]. intros. apply outlook_start.
      - rewrite (outlook_step m sigma phi (S n)), (outlook_step m sigma phi n h s), trapped_step.
        rewrite <- mean_scale, <- mean_plus. apply (choice_le Hsigma); [easy|]. intros a _ Ha.
        unfold q. rewrite undiscounted, !Rmult_1_l, Rplus_assoc, <- move_scale, <- move_plus.
        apply Rplus_le_compat_l, (move_le Hm s); eauto using (successor_state Hm). }
    induction n as [|n IH]; intros h s Hs; cbn [visits]; [rewrite outlook_start; lra|].
    specialize (IH h s Hs). specialize (Hstep n h s Hs). lra.
  Qed.

  Theorem marked_ruined sigma s b : is_policy m sigma -> is_state m s -> marked s = true ->
    eventually (fun n => sign m * total m sigma n [] s <= b).
  Proof.
    intros Hsigma Hs Hmarked. destruct potential_exists as (phi & c & Hc & Hphi).
    destruct (least_probability_exists Hm) as [p Hp], (bounded m phi) as (k & Hk & Hbound).
    set (stay := p ^ N.to_nat (rank s)). assert (Hstay : 0 < stay) by apply (p_power Hp).
    assert (Hvisits : forall n, INR n * stay <= visits sigma n [] s).
    { induction n as [|n IH]; [simpl; lra|]. rewrite S_INR. cbn [visits].
      pose proof (stays_trapped Hm doom Hsigma Hp n [] s Hs Hmarked). fold stay in H. lra. }
    apply (eventually_mono _ _ (eventually_large ((phi s + k - b) / (c * stay)))). intros n Hn.
    assert (Hremains : -1 * after sigma n (fun _ => phi) [] s <= k).
    { rewrite <- after_scale. apply (after_at_most Hm Hsigma); [easy|lra| |easy].
      intros _ t Ht%Hbound. lra. }
    pose proof (total_falls sigma phi c Hsigma Hphi n [] s Hs) as Hfalls.
    unfold outlook in Hfalls. rewrite undiscounted, pow1 in Hfalls. specialize (Hvisits n).
    assert ((phi s + k - b) / (c * stay) * (c * stay) = phi s + k - b) by (field; lra).
    assert (0 < c * stay) by nra. nra.
  Qed.
End Ruin.
