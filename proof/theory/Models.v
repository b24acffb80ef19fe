(** One step of a valid model, and the bounds that hold because it is finite. *)
From Dmdp Require Export Finite.

Definition successor (a : action) (t : state) := In t (map fst (next a)).

(** Rewards as if the model maximized, and the value of an action when [u] follows it. *)
Definition gain m a := sign m * Q2R (reward a).
Definition q m (u : state -> R) a := gain m a + gamma m * move a u.

(** The numbers below [n] in order, built without deep recursion. *)
Definition count_to (n : N) : list N := snd (N.iter n (fun '(s, l) => (N.pred s, N.pred s :: l)) (n, [])).
Definition states (m : model) : list state := count_to (size m).

Lemma in_count_to n s : In s (count_to n) <-> (s < n)%N.
Proof.
  unfold count_to. set (step := fun '(s, l) => _).
  enough (H : forall k, (k <= n)%N -> let '(first, l) := N.iter k step (n, []) in
    (first = n - k /\ (In s l <-> first <= s < n))%N).
  { specialize (H _ (N.le_refl _)). destruct N.iter, H as [? ->]. lia. }
  induction k as [|k IH] using N.peano_ind; intros Hk; [simpl; lia|].
  rewrite N.iter_succ. destruct (N.iter k), IH as [? IH]; simpl; [|rewrite IH]; lia.
Qed.

Lemma in_states m s : In s (states m) <-> is_state m s.
Proof. apply in_count_to. Qed.

Lemma sign_cases m : sign m = 1 \/ sign m = -1.
Proof. unfold sign. destruct minimize; auto. Qed.

Lemma sign_twice m x : sign m * (sign m * x) = x.
Proof. destruct (sign_cases m) as [-> | ->]; lra. Qed.

Lemma sign_abs m x : Rabs (sign m * x) = Rabs x.
Proof. destruct (sign_cases m) as [-> | ->]; [|rewrite <- Rabs_Ropp]; f_equal; lra. Qed.

Lemma gain_zero m a : Qeq_bool (reward a) 0 = true -> gain m a = 0.
Proof. intros H%Qeq_bool_eq%Qeq_eqR. unfold gain. rewrite H, RMicromega.Q2R_0. lra. Qed.

Lemma gain_nonzero m a : Qeq_bool (reward a) 0 = false -> gain m a <> 0.
Proof.
  intros H%Qeq_bool_neq Hzero. apply H, eqR_Qeq. rewrite RMicromega.Q2R_0.
  unfold gain in Hzero. destruct (sign_cases m) as [Hsign|Hsign]; rewrite Hsign in Hzero; lra.
Qed.

Lemma for_all_states m (P : state -> nat -> Prop) :
  (forall s, is_state m s -> eventually (P s)) ->
  eventually (fun n => forall s, is_state m s -> P s n).
Proof.
  intros H. eapply eventually_mono.
  - apply (eventually_all (states m)). intros s Hs%in_states. apply H, Hs.
  - intros n Hn s Hs%in_states. auto.
Qed.

Lemma for_all_actions m (P : state -> action -> nat -> Prop) :
  (forall s a, offers m s a -> eventually (P s a)) ->
  eventually (fun n => forall s a, offers m s a -> P s a n).
Proof.
  intros H. eapply eventually_mono.
  - apply (for_all_states m (fun s n => forall a, In a (choices m s) -> P s a n)).
    intros s Hs. apply eventually_all. intros a Ha. now apply H.
  - intros n Hn s a [Hs Ha]. now apply Hn.
Qed.

Lemma bounded m (f : state -> R) : exists k, 0 < k /\ forall s, is_state m s -> - k <= f s <= k.
Proof.
  destruct (eventually_once _ (for_all_states m _ (fun s _ => eventually_large (Rabs (f s)))))
    as [n H].
  exists (INR (S n)). split; [apply lt_0_INR; lia|]. intros s Hs. now apply Rabs_bounds, H.
Qed.

(** Finitely many positive numbers have a positive lower bound. *)
Lemma bounded_below m (P : state -> action -> R -> Prop) :
  (forall s a, offers m s a -> eventually (fun n => P s a ((/ 2) ^ n))) ->
  exists d, 0 < d < 1 /\ forall s a, offers m s a -> P s a d.
Proof.
  intros [n H]%for_all_actions%eventually_once. exists ((/ 2) ^ S n). split; [|easy].
  pose proof (power_bounds (/ 2) n). simpl. lra.
Qed.

Section Valid.
  Context {m : model} (Hm : valid m).

  Lemma gamma_bounds : 0 <= gamma m <= 1.
  Proof. apply Hm. Qed.

  Lemma successor_state s a t : offers m s a -> successor a t -> is_state m t.
  Proof. intros Ha [p Ht]%in_support. now apply (proj2 Hm s a Ha) in Ht. Qed.

  Lemma next_positive s a : offers m s a -> positive_weights (real (next a)).
  Proof. intros Ha t p [[t' p'] [[= <- <-] Ht]]%in_map_iff. now apply (proj2 Hm s a Ha) in Ht. Qed.

  Lemma move_le s a f g : offers m s a ->
    (forall t, successor a t -> f t <= g t) -> move a f <= move a g.
  Proof. intros Ha H. apply mean_le; [now apply (next_positive s)|now rewrite real_support]. Qed.

  Lemma move_at_most s a f k : offers m s a ->
    (forall t, successor a t -> f t <= k) -> move a f <= k * mass a.
  Proof. rewrite <- move_const. apply move_le. Qed.

  Lemma move_at_least s a f k : offers m s a ->
    (forall t, successor a t -> k <= f t) -> k * mass a <= move a f.
  Proof. rewrite <- move_const. apply move_le. Qed.

  Lemma move_nonneg s a f : offers m s a -> (forall t, successor a t -> 0 <= f t) -> 0 <= move a f.
  Proof. intros Ha H. pose proof (move_at_least s a f 0 Ha H). lra. Qed.

  Lemma mass_bounds s a : gamma m = 1 -> offers m s a -> 0 <= mass a <= 1.
  Proof.
    intros Hone Ha. split; [|now apply (proj2 Hm s a Ha)].
    apply (move_nonneg s); [easy|]. intros. lra.
  Qed.

  Lemma move_vanishes s a f t : offers m s a ->
    (forall t, successor a t -> 0 <= f t) -> move a f <= 0 -> successor a t -> f t <= 0.
  Proof.
    unfold successor. rewrite <- real_support. intros Ha. apply mean_vanishes.
    now apply (next_positive s).
  Qed.

  (** Every transition has a probability of at least [p]. *)
  Definition least_probability p := 0 < p < 1 /\ forall s a f t, offers m s a ->
    (forall t, successor a t -> 0 <= f t) -> successor a t -> p * f t <= move a f.

  Lemma least_probability_exists : exists p, least_probability p.
  Proof.
    destruct (bounded_below m (fun _ a d => forall x, In x (real (next a)) -> d <= snd x))
      as [p [Hp H]].
    { intros s a Ha. apply eventually_all. intros [t p] Ht.
      apply power_small; [lra|]. now apply (next_positive s a Ha t). }
    exists p. split; [easy|]. intros s a f t Ha. unfold successor. rewrite <- real_support.
    intros Hf Ht. pose proof (Hf t Ht). apply in_support in Ht as [p' Ht].
    pose proof (mean_term _ f t p' (next_positive s a Ha) Hf Ht).
    specialize (H s a Ha _ Ht). simpl in H. unfold move. nra.
  Qed.

  Definition contracts beta := 0 <= beta < 1 /\ forall s a, offers m s a -> gamma m * mass a <= beta.

  Lemma contracts_exists : gamma m < 1 -> exists beta, contracts beta.
  Proof.
    intros Hlt. destruct (bounded_below m (fun _ a d => d <= 1 - gamma m * mass a)) as [d [Hd H]].
    { intros s a Ha. apply power_small; [lra|]. apply (proj2 Hm) in Ha. lra. }
    exists (1 - d). split; [lra|]. intros s a Ha%H. lra.
  Qed.

  (** A change of at most [e] in the values changes that of an action by at most [beta * e]. *)
  Lemma q_close beta e u v s a : contracts beta -> 0 <= e -> offers m s a ->
    (forall t, is_state m t -> u t <= v t + e) -> q m u a <= q m v a + beta * e.
  Proof.
    intros [_ Hbeta] He Ha H. specialize (Hbeta s a Ha). pose proof gamma_bounds.
    assert (Hmove : move a u <= move a (fun t => v t + e)).
    { apply (move_le s); eauto using successor_state. }
    rewrite move_shift in Hmove. unfold q. nra.
  Qed.
End Valid.
Arguments least_probability : clear implicits.
Arguments contracts : clear implicits.
