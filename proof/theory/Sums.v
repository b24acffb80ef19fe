(** Weighted sums. *)
From Coq Require Export Lra Lia.
From Dmdp Require Export Spec.

Section Mean.
  Context {A : Type}.
  Implicit Types (d : list (A * R)) (f g : A -> R).

  Definition positive_weights d := forall x p, In (x, p) d -> 0 < p.

  Lemma in_support {W} (d : list (A * W)) x : In x (map fst d) <-> exists p, In (x, p) d.
  Proof.
    rewrite in_map_iff. split.
    - intros [[y p] [<- H]]. now exists p.
    - intros [p H]. now exists (x, p).
  Qed.

  Lemma real_support (d : list (A * Q)) : map fst (real d) = map fst d.
  Proof. unfold real. rewrite map_map. apply map_ext. now intros []. Qed.

  Lemma mean_ext d f g : (forall x, In x (map fst d) -> f x = g x) -> mean d f = mean d g.
  Proof.
    induction d as [|[x p] d IH]; simpl; intros H; [easy|].
    rewrite H, IH; auto.
  Qed.

  Lemma mean_app d d' f : mean (d ++ d') f = mean d f + mean d' f.
  Proof. induction d as [|[x p] d IH]; simpl; lra. Qed.

  Lemma mean_plus d f g : mean d (fun x => f x + g x) = mean d f + mean d g.
  Proof. induction d as [|[x p] d IH]; simpl; lra. Qed.

  Lemma mean_scale d k f : mean d (fun x => k * f x) = k * mean d f.
  Proof. induction d as [|[x p] d IH]; simpl; [|rewrite IH]; lra. Qed.

  Lemma mean_const d k : mean d (fun _ => k) = k * mean d (fun _ => 1).
  Proof. rewrite <- mean_scale. apply mean_ext. intros. lra. Qed.

  Lemma mean_le d f g : positive_weights d ->
    (forall x, In x (map fst d) -> f x <= g x) -> mean d f <= mean d g.
  Proof.
    unfold positive_weights. induction d as [|[x p] d IH]; simpl; intros Hd H; [lra|].
    assert (0 < p) by eauto. assert (f x <= g x) by auto.
    assert (mean d f <= mean d g) by (apply IH; eauto). nra.
  Qed.

  Lemma mean_nonneg d f : positive_weights d ->
    (forall x, In x (map fst d) -> 0 <= f x) -> 0 <= mean d f.
  Proof. intros Hd H. apply (mean_le d (fun _ => 0) f Hd) in H. rewrite mean_const in H. lra. Qed.

  Lemma mean_term d f x p : positive_weights d ->
    (forall y, In y (map fst d) -> 0 <= f y) -> In (x, p) d -> p * f x <= mean d f.
  Proof.
    unfold positive_weights. induction d as [|[y q] d IH]; simpl; intros Hd H Hx; [easy|].
    assert (0 < q) by eauto. assert (0 <= f y) by auto.
    destruct Hx as [[= -> ->]|Hx].
    - enough (0 <= mean d f) by lra. apply mean_nonneg; [intros ? ? ?|]; eauto.
    - assert (p * f x <= mean d f) by (apply IH; eauto). nra.
  Qed.

  (** A sum of terms that are at least 0 vanishes only if each does. *)
  Lemma mean_vanishes d f x : positive_weights d ->
    (forall y, In y (map fst d) -> 0 <= f y) -> mean d f <= 0 -> In x (map fst d) -> f x <= 0.
  Proof.
    intros Hd H Hzero [p Hx]%in_support.
    pose proof (mean_term d f x p Hd H Hx). pose proof (Hd x p Hx). nra.
  Qed.
End Mean.

Lemma move_ext a f g : (forall t, In t (map fst (next a)) -> f t = g t) -> move a f = move a g.
Proof. intros H. apply mean_ext. now rewrite real_support. Qed.

Lemma move_plus a f g : move a (fun t => f t + g t) = move a f + move a g.
Proof. apply mean_plus. Qed.

Lemma move_scale a k f : move a (fun t => k * f t) = k * move a f.
Proof. apply mean_scale. Qed.

Lemma move_const a k : move a (fun _ => k) = k * mass a.
Proof. apply mean_const. Qed.

Lemma move_shift a k f : move a (fun t => f t + k) = move a f + k * mass a.
Proof. now rewrite move_plus, move_const. Qed.

Lemma Rabs_bounds x k : Rabs x <= k <-> - k <= x <= k.
Proof. unfold Rabs. destruct (Rcase_abs x); lra. Qed.
