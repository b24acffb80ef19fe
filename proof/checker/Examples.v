(** The specification is not empty: it gives the textbook's statement, some policies meet it,
    and some do not. *)
From Dmdp Require Import Checker Policies Numbers.

(** No rival that has a value has a better one. *)
Theorem textbook m pi sigma s v w :
  optimal m pi s v -> compared m sigma s -> has_value m sigma s w -> sign m * w <= sign m * v.
Proof.
  intros (_ & _ & Hbest) Hsigma Hw. apply Rnot_lt_le. intros Hbetter.
  set (eps := (sign m * w - sign m * v) / 2). assert (Heps : 0 < eps) by (unfold eps; lra).
  destruct (eventually_once _ (eventually_and _ _ (Hbest sigma eps Hsigma Heps) (Hw eps Heps)))
    as (n & Hupper & Hclose%Rabs_def2).
  unfold eps in *. destruct (sign_cases m) as [Hsign|Hsign]; rewrite Hsign in *; lra.
Qed.

(** One state, where one may stay for a reward, or leave for another. *)
Definition stay r := {| name := 0; reward := r; next := [(0%N, 1%Q)]; stop := 0 |}.
Definition leave r := {| name := 1; reward := r; next := []; stop := 1 |}.
Definition room discount must_end actions :=
  {| size := 1; actions := fun _ => actions; discount := discount;
     minimize := false; must_end := must_end |}.
Definition says version action value :=
  {| version_of := version; claim_of := Optimal; initial := None;
     choice := fun _ => action; values := fun _ => value; denominator := 1; classes := None;
     leaders := fun _ => match value with Finite _ => Some 0%Q | Infinite _ => None end;
     depth := 0; ranks := None; rest_ranks := None |}.
Definition run := check (fun _ => 1%N) 0.

Lemma exactly m c bound x : run m c = Pass bound -> equal bound 0 = true -> size m = 1%N ->
  claim_of c = Optimal -> denominator c = 1%Q -> values c 0%N = Finite x ->
  optimal m (follow (chosen m c)) 0%N (Q2R x).
Proof.
  intros [_ H]%check_sound Hbound%equal_true Hsize Hclaim Hone Hx.
  specialize (H 0%N ltac:(unfold is_state; lia)). unfold true_at, loss in H. rewrite Hx, Hclaim in H.
  destruct H as (_ & v & Hv & Herror%Rabs_bounds & _).
  rewrite Hbound, Hone, real_zero, real_one in Herror. now replace (Q2R x) with v by lra.
Qed.

Lemma leaving_value m r : has_value m (follow (fun _ => leave r)) 0%N (Q2R r).
Proof.
  apply converges. intros eps Heps. apply eventually_succ, always. intros n.
  apply Rabs_bounds. cbn. lra.
Qed.

Lemma leaving_beaten m pi r v : optimal m pi 0%N v -> Q2R r < v -> minimize m = false ->
  forall w, ~ optimal m (follow (fun _ => leave r)) 0%N w.
Proof.
  intros (Hpi & Hv & _) Hless Hmax w Hw. pose proof (textbook _ _ _ _ _ _ Hw Hpi Hv) as H.
  rewrite (UL_sequence _ _ _ (proj1 (proj2 Hw)) (leaving_value m r)) in H.
  unfold sign in H. rewrite Hmax in H. lra.
Qed.

(** At discount 1/2, staying earns 1 + 1/2 + 1/4 + ... = 2, and leaving 3/2. *)
Definition half := room (1 # 2) false [stay 1; leave (3 # 2)].

Example staying_is_optimal : optimal half (follow (fun _ => stay 1)) 0%N (Q2R 2).
Proof. now eapply (exactly half (says Version1 (Some 0%N) (Finite 2))); [vm_compute|..]. Qed.

Example leaving_is_not : forall w, ~ optimal half (follow (fun _ => leave (3 # 2))) 0%N w.
Proof. apply (leaving_beaten _ _ _ _ staying_is_optimal); [now apply Qlt_Rlt|easy]. Qed.

Example leaving_is_rejected :
  run half (says Version1 (Some 1%N) (Finite (3 # 2))) = Fail MayGain (AtAction 0%N (stay 1)).
Proof. now vm_compute. Qed.

(** At discount 1, staying is free and leaving costs 1. Which is optimal depends on [must_end]. *)
Definition toll must_end := room 1 must_end [stay 0; leave (- (1))].
Definition rest_in_class_zero :=
  {| version_of := Version2; claim_of := Optimal; initial := None;
     choice := fun _ => Some 0%N; values := fun _ => Finite 0; denominator := 1;
     classes := Some (fun _ => Some 0%N); leaders := fun _ => None;
     depth := 0; ranks := None; rest_ranks := None |}.

Example resting_is_optimal : optimal (toll false) (follow (fun _ => stay 0)) 0%N (Q2R 0).
Proof. now eapply (exactly (toll false) rest_in_class_zero); [vm_compute|..]. Qed.

Example paying_is_not : forall w, ~ optimal (toll false) (follow (fun _ => leave (- (1)))) 0%N w.
Proof. apply (leaving_beaten _ _ _ _ resting_is_optimal); [now apply Qlt_Rlt|easy]. Qed.

Example paying_is_optimal_if_it_must_end :
  optimal (toll true) (follow (fun _ => leave (- (1)))) 0%N (Q2R (- (1))).
Proof. now eapply (exactly (toll true) (says Version2 (Some 1%N) (Finite (- (1))))); [vm_compute|..]. Qed.

(** Among its rivals is one that tosses a coin at first, and leaves after that. *)
Definition toss : policy := fun h _ =>
  match h with [] => [(stay 0, / 2); (leave (- (1)), / 2)] | _ => [(leave (- (1)), 1)] end.

Example tossing_is_compared : compared (toll true) toss 0%N.
Proof.
  split.
  - intros [|step h] s Hs; (split; [simpl; lra|]); unfold offers; simpl.
    + intros a p [[= <- <-]|[[= <- <-]|[]]]; (split; [auto|lra]).
    + intros a p [[= <- <-]|[]]. split; [auto|lra].
  - intros _ eps Heps. apply eventually_succ, eventually_succ, always. intros n k. cbn. lra.
Qed.

(** With no way to leave, and a cost for staying, the state is doomed. With a way, it is not. *)
Example trapped_is_doomed : doomed (room 1 false [stay (- (1))]) 0%N.
Proof.
  assert (H : run (room 1 false [stay (- (1))]) (says Version2 None (Infinite true)) = Pass 0%Q)
    by now vm_compute.
  now apply (proj2 (check_sound _ _ _ _ _ H) 0%N).
Qed.

Example free_is_not : ~ doomed (toll true) 0%N.
Proof. intros H. now apply (H toss (proj1 tossing_is_compared)), tossing_is_compared. Qed.
