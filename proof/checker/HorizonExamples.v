(** The specification of a finite horizon is not empty: one schedule meets it, and another does not. *)
From Dmdp Require Import HorizonChecker Examples Policies.

(** Over two stages, it is best to stay for 1 and then to leave for 3/2. *)
Definition visit := {| shared := room 1 false []; horizon := 2;
  actions_at := fun _ _ => [stay 1; leave (3 # 2)]; terminal_value := fun _ => 0%Q |}.
Definition plan choice value := {| horizon_claim := Optimal; horizon_initial := None;
  choice_at := fun t _ => Some (choice t); start_value := fun _ => value; start_error := fun _ => 0%Q |}.
Definition stay_then_leave := plan (fun t => t) (5 # 2).
Definition always_stay := plan (fun _ => 0%N) 2.

Example leaving_last_is_optimal : loses_at_most visit 0 (its_schedule visit stay_then_leave).
Proof.
  assert (H : check_horizon (fun _ => 1%N) 1000 visit stay_then_leave = Pass 0%Q) by now vm_compute.
  apply check_horizon_sound in H. apply H.
Qed.

Example staying_on_is_not : ~ loses_at_most visit 0 (its_schedule visit always_stay).
Proof.
  intros [_ H]. specialize (H _ 1%N [] 0%N (proj1 leaving_last_is_optimal) eq_refl eq_refl).
  unfold worth in H. change (N.to_nat _) with 1%nat in H. cbn in H. unfold Q2R in H. cbn in H. lra.
Qed.
