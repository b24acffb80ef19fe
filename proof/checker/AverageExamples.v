(** The specification of the long-run average is not empty: it gives the textbook's mean reward, one
    policy meets it, and another does not. That a tick exists is [tick_exists] in theory/Ticks.v. *)
From Dmdp Require Import AverageChecker Examples Ticks Numbers.

(** In discrete time, what accrues is the plain sum of the rewards. *)
Theorem plain_sum m sigma n : gamma m = 1 -> forall h s,
  accrued {| untimed := m; duration := fun _ _ => 1%Q |} 1 sigma n h s = total m sigma n h s.
Proof.
  intros Hone. set (p := Build_timed _ _). induction n as [|n IH]; intros h s; [easy|].
  cbn [accrued total]. apply mean_ext. intros a _. unfold one_tick. change (tau p s a) with (Q2R 1).
  rewrite real_one, Hone, (move_ext a _ (total m sigma n ((s, a) :: h))) by auto. field.
Qed.

(** One job pays 1 and takes 1, and the other pays 3 and takes 4. *)
Definition long_job := {| name := 1; reward := 3; next := [(0%N, 1%Q)]; stop := 0 |}.
Definition jobs :=
  {| untimed := room 1 false [stay 1; long_job]; duration := fun _ a => if (name a =? 0)%N then 1%Q else 4%Q |}.
Definition takes_short_jobs :=
  {| biases := says Version2 (Some 0%N) (Finite 0); stated_gain := fun _ => 1%Q; anchors := fun _ => None |}.

Lemma jobs_claim : average_claim_is_true jobs takes_short_jobs 0.
Proof. apply (check_average_sound (fun _ => 1%N) 0). now vm_compute. Qed.

Example short_jobs_are_optimal : gain_within jobs 0 (follow (fun _ => stay 1)) 0%N 1.
Proof.
  destruct jobs_claim as (_ & g & H & _). destruct (H 0%N eq_refl) as (_ & Hbest & Hnear%Rabs_bounds).
  cbn in Hnear. rewrite real_zero, real_one in Hnear. now replace (g 0%N) with 1 in Hbest by lra.
Qed.

Lemma long_jobs_accrue tick n : forall h, accrued jobs tick (follow (fun _ => long_job)) n h 0%N = INR n * (3 / 4).
Proof.
  induction n as [|n IH]; intros h; [simpl; lra|]. rewrite S_INR. cbn [accrued]. rewrite mean_follow.
  unfold one_tick, move. cbn [next long_job real map mean fold_right]. rewrite !IH. unfold tau, Q2R. cbn. field.
Qed.

Example long_jobs_are_not : forall g, ~ gain_within jobs 0 (follow (fun _ => long_job)) 0%N g.
Proof.
  intros g [_ Hlong]. destruct (tick_exists (proj1 jobs_claim)) as [tick Htick].
  destruct short_jobs_are_optimal as [Hshort [Hone _]%(fun H => H tick Htick)], (Hlong tick Htick) as [Hg Hbest].
  assert (1 * 1 <= g).
  { apply (limit_at_most _ _ _ _ Hone). intros eps Heps. apply (eventually_mono _ _ (Hbest _ eps Hshort Heps)).
    change (sign _) with 1. intros. lra. }
  enough (1 * g <= 3 / 4) by lra. apply (limit_at_most _ _ _ _ Hg). intros eps Heps.
  apply (eventually_mono _ _ (eventually_large 1)). intros n Hn. unfold average. rewrite long_jobs_accrue.
  replace (INR n * (3 / 4) / INR n) with (3 / 4) by (field; lra). lra.
Qed.
