(** The rule of bounds is sound: its checks give what the theory of discount 1 asks for. *)
From Dmdp Require Import Attained Ruin.
From Dmdp Require Export BoundsRule.

Lemma real_greater x y : Q2R (greater x y) = Rmax (Q2R x) (Q2R y).
Proof.
  unfold greater. destruct at_most eqn:H; autorewrite with reals in H;
    [rewrite Rmax_right|rewrite Rmax_left]; lra.
Qed.

Lemma gap_allowed b s : check_gap b s = Pass tt ->
  Q2R (gap b s) <= allowed_gap b (Q2R (lower_at b s)) (Q2R (upper_at b s)).
Proof.
  intros H%require_pass%at_most_true. rewrite Q2R_mult in H. unfold allowed_gap, loss.
  replace (allowed_loss _) with (Q2R (epsilon b))
    by (unfold epsilon; destruct claim_of; [apply real_zero|easy]).
  destruct (relative b); [now rewrite !real_greater, Q2R_opp, real_zero in H|now rewrite real_one in H].
Qed.

Section Sound.
  Context {m : model} {b : bounds_certificate} (Hm : valid m) (one : gamma m = 1).
  Notation c := (basis b).
  Notation pi := (chosen m c).
  Let l s := Q2R (attained m b s).
  Let u s := Q2R (unbeaten m b s).

  Hypothesis shape : check_shape m c = Pass tt.
  Hypothesis steps_pass : each_state m (check_steps m b) = Pass tt.
  Hypothesis progress_pass : each_state m (check_progress m c (rests_within_rank m b)) = Pass tt.
  Hypothesis rest_pass :
    (if must_end m then Pass tt else each_action m (check_rest c (below_zero m b))) = Pass tt.
  Hypothesis doom_pass : each_action m (check_doom m c) = Pass tt.

  Lemma real_step x a : Q2R (step m x a) = q m (fun s => Q2R (x s)) a.
  Proof. unfold step, q, move. rewrite real_add, real_gain, real_dot, one. lra. Qed.

  Lemma steps_hold s : alive m c s ->
    l s <= q m l (pi s) /\ forall a, In a (choices m s) -> safe (marked c) a -> q m u a <= u s.
  Proof.
    intros [H%(each_state_pass m _ steps_pass) Hmarked]. unfold check_steps in H. rewrite Hmarked in H.
    apply then_pass in H as [Hpolicy%require_pass%at_most_true Hactions].
    rewrite real_step in Hpolicy. split; [easy|].
    intros a Ha%(each_pass _ _ Hactions)%require_pass Hsafe%is_safe_true. rewrite Hsafe in Ha.
    apply at_most_true in Ha. now rewrite real_step in Ha.
  Qed.

  Lemma none_beats : no_advantage m (marked c) u.
  Proof. intros s a [Hs Ha] Hmarked. now apply steps_hold. Qed.

  Lemma rests_hold s : rests_within_rank m b s = true ->
    must_end m = false /\ Qeq_bool (reward (pi s)) 0 = true /\ l s <= 0 /\
    forall t, successor (pi s) t -> rank_in (ranks c) t = rank_in (ranks c) s.
  Proof.
    unfold rests_within_rank. rewrite !andb_true_iff, !negb_true_iff, at_most_true, real_zero, leads_to_false.
    intros [[[? ?] ?] Hsame]. do 3 (split; [easy|]). now intros t Ht%Hsame%negb_false_iff%N.eqb_eq.
  Qed.

  Lemma no_rest_below : rest_rule m (fun s => marked c s = true \/ u s < 0) (rank_in (rest_ranks c)).
  Proof.
    intros Hend. rewrite Hend in rest_pass. apply (rest_checked _ (below_zero m b)); [|easy..].
    intros s. unfold below_zero. now rewrite orb_true_iff, less_true, real_zero.
  Qed.

  Lemma marks_true s : is_state m s -> marked c s = true -> doomed m s.
  Proof.
    intros Hs Hmarked sigma Hsigma. pose proof (doom_checked doom_pass) as Hdoom. split.
    - now apply (marked_unsettled Hm one Hdoom no_rest_below).
    - intros Hend k. now apply (marked_ruined Hm one Hend Hdoom no_rest_below none_beats).
  Qed.

  Lemma rivals_below sigma s eps : is_state m s -> compared m sigma s -> 0 < eps ->
    eventually (fun n => sign m * total m sigma n [] s <= u s + eps).
  Proof.
    intros Hs [Hsigma Hsettles]. destruct (least_probability_exists Hm) as [p Hp].
    apply (rival_bounded Hm one (doom_checked doom_pass) no_rest_below none_beats Hsigma Hp); auto.
  Qed.

  Lemma value_enclosed s : alive m c s ->
    exists v, l s <= sign m * v <= u s /\ within m (u s - sign m * v) (follow pi) s v.
  Proof.
    intros Hs. pose proof (stays_alive Hm shape) as Hsafe.
    pose proof (progress_checked _ progress_pass) as Hprogress.
    pose proof (attained_settles Hm one (chosen_chooses m c) Hsafe alive_decidable rests_hold Hprogress s Hs)
      as Hsettles.
    pose proof (fun eps => rivals_below _ s eps (proj1 Hs) Hsettles) as Hbelow.
    destruct (attained_value Hm one (chosen_chooses m c) Hsafe alive_decidable rests_hold Hprogress
      (fun t Ht => proj1 (steps_hold t Ht)) s _ Hs (Hbelow 1 Rlt_0_1)) as (v & Hv & Hl).
    exists v. split; [split; [easy|exact (limit_at_most _ _ _ _ Hv Hbelow)]|].
    do 2 (split; [easy|]). intros sigma eps Hsigma Heps.
    apply (eventually_mono _ _ (rivals_below sigma s eps (proj1 Hs) Hsigma Heps)). intros. lra.
  Qed.

  Lemma bounds_hold s bound : alive m c s -> check_gap b s = Pass tt -> Q2R (gap b s) <= 2 * bound ->
    encloses m b bound (Q2R (lower_at b s)) (Q2R (upper_at b s)) s.
  Proof.
    intros (v & Hv & Hwithin)%value_enclosed Hgap%gap_allowed. unfold gap in *. rewrite real_sub in *.
    do 2 (split; [easy|]). exists v.
    enough (_ /\ (if minimize m then v - Q2R (lower_at b s) else Q2R (upper_at b s) - v) = u s - sign m * v)
      as [Hbetween ->] by exact (conj Hbetween Hwithin).
    revert Hv. unfold l, u, attained, unbeaten, sign. destruct (minimize m); rewrite ?Q2R_opp; lra.
  Qed.
End Sound.

Theorem check_bounds_sound : forall m b bound,
  check_bounds m b = Pass bound -> bounds_claim_is_true m b bound.
Proof.
  intros m b bound [Hm%check_model_sound H]%then_pass. split; [easy|]. intros s Hs.
  apply then_pass in H as (Hone%require_pass%undiscounted_true & (Hshape & (Hmarks & H)%then_pass)%then_pass).
  apply then_pass in H as (Hsteps & (Hprogress & (Hrest & (Hdoom & H)%then_pass)%then_pass)%then_pass).
  apply then_pass in H as (_ & (Hgaps & [= <-])%then_pass).
  pose proof (each_state_pass m _ Hmarks s Hs) as Hsame%require_pass.
  pose proof (marks_true Hm Hone Hsteps Hrest Hdoom s Hs) as Hdoomed.
  pose proof (bounds_hold Hm Hone Hshape Hsteps Hprogress Hrest Hdoom s) as Hholds.
  unfold bounds_true_at, alive, marked, lower_at, upper_at, lower_bound in *.
  destruct (values (basis b) s) as [l|negative] eqn:Hl, (upper_bound b s) as [u|same]; try discriminate.
  - split; [now apply (chosen_named m _ Hshape s l)|].
    apply Hholds; [easy|now apply (each_state_pass m)|].
    pose proof (proj2 (largest_bounds (states m) (gap b)) s (proj2 (in_states m s) Hs)).
    rewrite Q2R_mult. replace (Q2R (1 # 2)) with (/ 2) by (unfold Q2R; simpl; lra). lra.
  - split; [auto|]. split; [now apply (infinite_entry m _ Hshape s)|now apply eqb_prop].
Qed.
