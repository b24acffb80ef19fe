(** Many steps of a policy. The main fact is [total_le]: if no action gains on [u], then the
    rewards so far and the [u] that remains add up to at most the [u] of the start. *)
From Dmdp Require Export Models.

Definition takes (sigma : policy) h s a := In a (map fst (sigma h s)).

(** The policy never leaves [P]. *)
Definition invariant m (sigma : policy) (P : history -> state -> Prop) := forall h s, P h s ->
  is_state m s /\ forall a t, takes sigma h s a -> successor a t -> P ((s, a) :: h) t.

Lemma after_add sigma n k f h s : after sigma (n + k) f h s = after sigma n (after sigma k f) h s.
Proof.
  revert h s. induction n as [|n IH]; intros h s; [easy|]. simpl.
  apply mean_ext. intros a _. apply move_ext. auto.
Qed.

Lemma after_scale sigma n k f h s :
  after sigma n (fun h s => k * f h s) h s = k * after sigma n f h s.
Proof.
  revert h s. induction n as [|n IH]; intros h s; [easy|]. simpl.
  rewrite <- mean_scale. apply mean_ext. intros a _.
  rewrite <- move_scale. apply move_ext. auto.
Qed.

Lemma mean_follow pi h s f : mean (follow pi h s) f = f (pi s).
Proof. simpl. lra. Qed.

Lemma follow_is_policy m pi : (forall s, In (pi s) (choices m s)) -> is_policy m (follow pi).
Proof.
  intros Hpi h s Hs. split; [apply mean_follow|].
  intros a p [[= <- <-]|[]]. repeat split; auto. lra.
Qed.

Lemma follow_invariant m pi (P : state -> Prop) :
  (forall s, P s -> is_state m s /\ forall t, successor (pi s) t -> P t) ->
  invariant m (follow pi) (fun _ => P).
Proof. intros H h s [Hs Hnext]%H. split; [easy|]. intros a t [<-|[]]. apply Hnext. Qed.

(** The first [n] gains, and then [u]. *)
Definition outlook m sigma u n h s :=
  sign m * total m sigma n h s + gamma m ^ n * after sigma n (fun _ => u) h s.

Lemma outlook_start m sigma u h s : outlook m sigma u 0 h s = u s.
Proof. unfold outlook. simpl. lra. Qed.

Lemma outlook_step m sigma u n h s : outlook m sigma u (S n) h s =
  mean (sigma h s) (fun a => q m (outlook m sigma u n ((s, a) :: h)) a).
Proof.
  unfold outlook. simpl. rewrite <- !mean_scale, <- mean_plus. apply mean_ext. intros a _.
  unfold q, gain. rewrite move_plus, !move_scale. lra.
Qed.

Section Policy.
  Context {m : model} (Hm : valid m) {sigma : policy} (Hsigma : is_policy m sigma).

  Lemma takes_offered h s a : is_state m s -> takes sigma h s a -> offers m s a.
  Proof. intros Hs [p Ha]%in_support. now apply (Hsigma h s Hs) in Ha. Qed.

  Lemma choice_positive h s : is_state m s -> positive_weights (sigma h s).
  Proof. intros Hs a p Ha. now apply (Hsigma h s Hs) in Ha. Qed.

  Lemma choice_const h s k : is_state m s -> mean (sigma h s) (fun _ => k) = k.
  Proof. intros Hs. rewrite mean_const, (proj1 (Hsigma h s Hs)). lra. Qed.

  Lemma choice_le h s f g : is_state m s ->
    (forall a, takes sigma h s a -> offers m s a -> f a <= g a) ->
    mean (sigma h s) f <= mean (sigma h s) g.
  Proof. intros Hs H. apply mean_le; eauto using choice_positive, takes_offered. Qed.

  Lemma choice_at_most h s f k : is_state m s ->
    (forall a, takes sigma h s a -> offers m s a -> f a <= k) -> mean (sigma h s) f <= k.
  Proof. intros Hs H. rewrite <- (choice_const h s k Hs). now apply choice_le. Qed.

  Lemma choice_at_least h s f k : is_state m s ->
    (forall a, takes sigma h s a -> offers m s a -> k <= f a) -> k <= mean (sigma h s) f.
  Proof. intros Hs H. rewrite <- (choice_const h s k Hs). now apply choice_le. Qed.

  Lemma states_invariant : invariant m sigma (fun _ => is_state m).
  Proof. intros h s Hs. split; [easy|]. eauto using (successor_state Hm), takes_offered. Qed.

  Lemma after_le_on P f g : invariant m sigma P -> (forall h s, P h s -> f h s <= g h s) ->
    forall n h s, P h s -> after sigma n f h s <= after sigma n g h s.
  Proof.
    intros HP H. induction n as [|n IH]; intros h s Hs; [now apply H|].
    destruct (HP h s Hs) as [Hstate Hnext]. apply choice_le; [easy|].
    intros a Htakes Ha. apply (move_le Hm s); auto.
  Qed.

  Lemma after_le f g : (forall h s, is_state m s -> f h s <= g h s) ->
    forall n h s, is_state m s -> after sigma n f h s <= after sigma n g h s.
  Proof. exact (after_le_on _ f g states_invariant). Qed.

  Lemma after_nonneg f : (forall h s, is_state m s -> 0 <= f h s) ->
    forall n h s, is_state m s -> 0 <= after sigma n f h s.
  Proof.
    intros H n h s Hs. rewrite <- (Rmult_0_l (after sigma n f h s)), <- after_scale.
    apply after_le; [|easy]. intros. rewrite Rmult_0_l. auto.
  Qed.

  Lemma after_at_most f k : gamma m = 1 -> 0 <= k -> (forall h s, is_state m s -> f h s <= k) ->
    forall n h s, is_state m s -> after sigma n f h s <= k.
  Proof.
    intros Hone Hk H. induction n as [|n IH]; intros h s Hs; [now apply H|].
    apply choice_at_most; [easy|]. intros a _ Ha. pose proof (mass_bounds Hm s a Hone Ha).
    apply Rle_trans with (k * mass a); [|nra].
    apply (move_at_most Hm s); eauto using (successor_state Hm).
  Qed.

  Lemma earns_bounds : gamma m = 1 -> forall k h s, is_state m s -> 0 <= earns sigma k h s <= 1.
  Proof.
    intros Hone. induction k as [|k IH]; intros h s Hs; simpl; [lra|].
    split; [apply choice_at_least|apply choice_at_most]; try easy;
      intros a _ Ha; destruct Qeq_bool; try lra.
    - apply (move_nonneg Hm s); [easy|]. intros t Ht. eapply IH, (successor_state Hm); eauto.
    - pose proof (mass_bounds Hm s a Hone Ha). apply Rle_trans with (1 * mass a); [|lra].
      apply (move_at_most Hm s); [easy|]. intros t Ht. eapply IH, (successor_state Hm); eauto.
  Qed.

  Lemma q_le s a u v : offers m s a -> (forall t, successor a t -> u t <= v t) -> q m u a <= q m v a.
  Proof.
    intros Ha H. pose proof (move_le Hm s a u v Ha H). pose proof (gamma_bounds Hm).
    unfold q. nra.
  Qed.

  Theorem total_le P u : invariant m sigma P ->
    (forall h s a, P h s -> takes sigma h s a -> q m u a <= u s) ->
    forall n h s, P h s -> outlook m sigma u n h s <= u s.
  Proof.
    intros HP H. induction n as [|n IH]; intros h s Hs; [rewrite outlook_start; lra|].
    destruct (HP h s Hs) as [Hstate Hnext]. rewrite outlook_step. apply choice_at_most; [easy|].
    intros a Htakes Ha. apply Rle_trans with (q m u a); [apply (q_le s)|]; eauto.
  Qed.
End Policy.

(** A solution of the equations of [pi] is its value, if what remains of it fades. *)
Theorem value_of_solution m pi (P : state -> Prop) u s :
  (forall s, P s -> q m u (pi s) = u s /\ forall t, successor (pi s) t -> P t) -> P s ->
  (forall eps, 0 < eps ->
    eventually (fun n => Rabs (gamma m ^ n * after (follow pi) n (fun _ => u) [] s) <= eps)) ->
  has_value m (follow pi) s (sign m * u s).
Proof.
  intros Hu Hs Hfades.
  assert (Hexact : forall n h s, P s -> outlook m (follow pi) u n h s = u s).
  { induction n as [|n IH]; intros h t Ht; [rewrite outlook_start; lra|].
    destruct (Hu t Ht) as [<- Hnext]. rewrite outlook_step, mean_follow.
    unfold q. do 2 f_equal. apply move_ext. auto. }
  apply converges. intros eps Heps. apply (eventually_mono _ _ (Hfades eps Heps)).
  intros n. rewrite <- (Hexact n [] s Hs), !Rabs_bounds. unfold outlook.
  destruct (sign_cases m) as [-> | ->]; lra.
Qed.

Lemma value_nonneg {m} (Hm : valid m) pi : (forall s, In (pi s) (choices m s)) ->
  (forall s, is_state m s -> 0 <= gain m (pi s)) ->
  forall s v, is_state m s -> has_value m (follow pi) s v -> 0 <= sign m * v.
Proof.
  intros Hpi Hgain s v Hs Hv.
  apply (limit_le _ _ _ _ (limit_const 0) (CV_mult _ _ _ _ (limit_const (sign m)) Hv)).
  intros n. generalize (@nil (state * action)). clear Hv. revert s Hs.
  induction n as [|n IH]; intros s Hs h; cbn [total]; [lra|]. rewrite mean_follow.
  assert (H : 0 <= move (pi s) (fun t => sign m * total m (follow pi) n ((s, pi s) :: h) t)).
  { assert (offers m s (pi s)) by easy. apply (move_nonneg Hm s); eauto using (successor_state Hm). }
  rewrite move_scale in H. specialize (Hgain s Hs). pose proof (gamma_bounds Hm). unfold gain in Hgain. nra.
Qed.
