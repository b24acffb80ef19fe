(** Discount 1, the rule [progress]: the policy ends or comes to rest, and so a solution of its
    equations that is 0 where it rests is its value. *)
From Dmdp Require Export Policies.

(** A path of [pi] leads from the state to the end, or to rest. *)
Inductive gets_out (pi : state -> action) (resting : state -> bool) (s : state) : Prop :=
  | by_resting : resting s = true -> gets_out pi resting s
  | by_ending : mass (pi s) < 1 -> gets_out pi resting s
  | by_moving t : successor (pi s) t -> gets_out pi resting t -> gets_out pi resting s.

Section Progress.
  Context {m : model} (Hm : valid m) (undiscounted : gamma m = 1).
  Variables (pi : state -> action) (alive : state -> Prop) (resting : state -> bool).

  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).
  Hypothesis pi_safe : forall s, alive s -> is_state m s /\ forall t, successor (pi s) t -> alive t.
  Hypothesis rests : forall s, alive s -> resting s = true ->
    must_end m = false /\ Qeq_bool (reward (pi s)) 0 = true /\
    forall t, successor (pi s) t -> resting t = true.
  Hypothesis progress : forall s, alive s -> gets_out pi resting s.
  Hypothesis alive_decidable : forall s, alive s \/ ~ alive s.

  Let Hpi := follow_is_policy m pi pi_chooses.
  Let stays_alive := follow_invariant m pi alive pi_safe.

  Lemma pi_offered s : alive s -> offers m s (pi s).
  Proof. intros Hs. split; [now apply pi_safe|easy]. Qed.

  (** The probability that the policy has neither ended nor come to rest after [n] steps. *)
  Definition under_way n := after (follow pi) n (fun _ s => if resting s then 0 else 1).

  Lemma under_way_step n h s : under_way (S n) h s = move (pi s) (under_way n ((s, pi s) :: h)).
  Proof. exact (mean_follow pi h s _). Qed.

  Lemma under_way_bounds n h s : alive s -> 0 <= under_way n h s <= 1.
  Proof.
    intros [Hs _]%pi_safe.
    split; [apply (after_nonneg Hm Hpi)|apply (after_at_most Hm Hpi)]; auto; intros;
      try destruct (resting _); lra.
  Qed.

  Lemma under_way_resting n : forall h s, alive s -> resting s = true -> under_way n h s = 0.
  Proof.
    induction n as [|n IH]; intros h s Hs Hrest; [cbn; now rewrite Hrest|].
    rewrite under_way_step, (move_ext _ _ (fun _ => 0)), move_const; [lra|].
    intros t Ht. apply IH; [now apply (pi_safe s)|now apply (rests s)].
  Qed.

  Lemma earns_resting k : forall h s, alive s -> resting s = true -> earns (follow pi) k h s = 0.
  Proof.
    induction k as [|k IH]; intros h s Hs Hrest; [easy|]. cbn [earns].
    destruct (rests s Hs Hrest) as (_ & Hzero & Hnext).
    rewrite mean_follow, Hzero, (move_ext _ _ (fun _ => 0)), move_const; [lra|].
    intros t Ht. apply IH; [now apply (pi_safe s)|auto].
  Qed.

  (** A path that leads out has a probability of at least [p ^ n]. *)
  Lemma way_out p s : least_probability m p -> alive s ->
    eventually (fun n => forall h, under_way n h s <= 1 - p ^ n).
  Proof.
    intros [Hp Hleast] Hs. induction (progress s Hs) as [s Hrest|s Hends|s t Ht _ IH];
      pose proof (pi_offered s Hs) as Ha; pose proof (proj2 (pi_safe s Hs)) as Hnext.
    - apply always. intros n h. rewrite under_way_resting by easy.
      pose proof (power_bounds p n). lra.
    - apply eventually_succ, (eventually_mono _ _ (power_small p (1 - mass (pi s)) ltac:(lra) ltac:(lra))).
      intros n Hn h. rewrite under_way_step. pose proof (power_bounds p n ltac:(lra)).
      apply Rle_trans with (1 * mass (pi s)); [|simpl; nra].
      apply (move_at_most Hm s); [easy|]. intros t Ht. apply under_way_bounds; auto.
    - apply eventually_succ, (eventually_mono _ _ (IH (Hnext t Ht))).
      intros n Hn h. rewrite under_way_step. set (h' := _ :: h). specialize (Hn h').
      assert (H : p * (-1 * under_way n h' t + 1) <= move (pi s) (fun t => -1 * under_way n h' t + 1)).
      { apply (Hleast s _ (fun t => -1 * under_way n h' t + 1)); auto.
        intros t' Ht'. pose proof (under_way_bounds n h' t' (Hnext t' Ht')). lra. }
      rewrite move_shift, move_scale in H. pose proof (mass_bounds Hm s _ undiscounted Ha).
      simpl. nra.
  Qed.

  Lemma way_out_everywhere : exists k c, 0 <= c < 1 /\ forall h s, alive s -> under_way k h s <= c.
  Proof.
    destruct (least_probability_exists Hm) as [p Hp].
    destruct (for_all_states m (fun s n => alive s -> forall h, under_way n h s <= 1 - p ^ n))
      as [k Hk].
    { intros s _. destruct (alive_decidable s) as [Hs|Hs]; [|now apply always].
      now apply (eventually_mono _ _ (way_out p s Hp Hs)). }
    exists k, (1 - p ^ k). split; [pose proof (power_bounds p k); destruct Hp; lra|].
    intros h s Hs. apply Hk; auto. now apply pi_safe.
  Qed.

  (** Every [k] steps cut the probability by the factor [c]. *)
  Lemma under_way_fades s eps : alive s -> 0 < eps -> eventually (fun n => under_way n [] s <= eps).
  Proof.
    intros Hs Heps. destruct way_out_everywhere as (k & c & Hc & Hk).
    assert (Hcut : forall n, under_way (n + k) [] s <= c * under_way n [] s).
    { intros n. unfold under_way. rewrite after_add, <- after_scale.
      apply (after_le_on Hm Hpi _ _ _ stays_alive); [|easy]. intros h t Ht. fold (under_way k).
      destruct (resting t) eqn:Hrest; [rewrite under_way_resting by easy|specialize (Hk h t Ht)]; lra. }
    assert (Hpower : forall j, eventually (fun n => under_way n [] s <= c ^ j)).
    { induction j as [|j [n0 IH]]; [apply always; intros; now apply under_way_bounds|].
      exists (n0 + k)%nat. intros n Hn. replace n with (n - k + k)%nat by lia.
      specialize (IH (n - k)%nat ltac:(lia)). specialize (Hcut (n - k)%nat). simpl. nra. }
    destruct (eventually_once _ (power_small c eps Hc Heps)) as [j Hj].
    apply (eventually_mono _ _ (Hpower (S j))). intros. lra.
  Qed.

  Theorem progress_settles s : alive s -> compared m (follow pi) s.
  Proof.
    intros Hs. split; [exact Hpi|]. intros _ eps Heps.
    apply (eventually_mono _ _ (under_way_fades s eps Hs Heps)). intros n Hn k.
    apply Rle_trans with (2 := Hn), (after_le_on Hm Hpi _ _ _ stays_alive); [|easy].
    intros h t Ht. unfold busy. destruct (resting t) eqn:Hrest.
    - destruct (rests t Ht Hrest) as [-> _]. rewrite earns_resting by easy. lra.
    - destruct must_end; [lra|]. apply (earns_bounds Hm Hpi); [easy|now apply pi_safe].
  Qed.

  Lemma remainder_fades u s eps : (forall s, alive s -> resting s = true -> u s = 0) -> alive s -> 0 < eps ->
    eventually (fun n => Rabs (gamma m ^ n * after (follow pi) n (fun _ => u) [] s) <= eps).
  Proof.
    intros Hzero Hs Heps. destruct (bounded m u) as [k [Hk Hu]].
    apply (eventually_mono _ _ (under_way_fades s _ Hs (Rdiv_lt_0_compat eps k Heps Hk))).
    intros n Hn. rewrite undiscounted, pow1, Rmult_1_l.
    assert (H : forall c, -1 <= c <= 1 ->
      c * after (follow pi) n (fun _ => u) [] s <= k * under_way n [] s).
    { intros c Hc. unfold under_way. rewrite <- !after_scale.
      apply (after_le_on Hm Hpi _ _ _ stays_alive); [|easy]. intros _ t Ht.
      destruct (resting t) eqn:Hrest; [rewrite Hzero by easy; lra|].
      specialize (Hu t (proj1 (pi_safe t Ht))). nra. }
    assert (k * (eps / k) = eps) by (field; lra).
    pose proof (H 1). pose proof (H (-1)). apply Rabs_bounds. nra.
  Qed.

  Theorem progress_value u s : (forall s, alive s -> q m u (pi s) = u s) ->
    (forall s, alive s -> resting s = true -> u s = 0) ->
    alive s -> has_value m (follow pi) s (sign m * u s).
  Proof.
    intros Hsolves Hzero Hs. apply value_of_solution with (P := alive); [|easy|].
    { intros t Ht. split; [auto|now apply pi_safe]. }
    intros eps. now apply remainder_fades.
  Qed.
End Progress.
