(** Limits, and what follows because a list is finite. *)
From Dmdp Require Export Sums.

Lemma eventually_mono (P Q : nat -> Prop) : eventually P -> (forall n, P n -> Q n) -> eventually Q.
Proof. intros [n0 H] HQ. exists n0. auto. Qed.

Lemma always (P : nat -> Prop) : (forall n, P n) -> eventually P.
Proof. now exists O. Qed.

Lemma eventually_and P Q : eventually P -> eventually Q -> eventually (fun n => P n /\ Q n).
Proof. intros [a Ha] [b Hb]. exists (a + b)%nat. split; [apply Ha|apply Hb]; lia. Qed.

Lemma eventually_succ (P : nat -> Prop) : eventually (fun n => P (S n)) -> eventually P.
Proof. intros [n0 H]. exists (S n0). intros [|n] Hn; [|apply H]; lia. Qed.

Lemma eventually_once P : eventually P -> exists n, P (S n).
Proof. intros [n H]. exists n. auto. Qed.

Lemma eventually_all {A} (l : list A) (P : A -> nat -> Prop) :
  (forall x, In x l -> eventually (P x)) -> eventually (fun n => forall x, In x l -> P x n).
Proof.
  induction l as [|x l IH]; simpl; intros H; [now apply always|].
  apply (eventually_mono _ _ (eventually_and _ _ (H x (or_introl eq_refl)) (IH ltac:(auto)))).
  intros n [Hx Hl] y [<-|Hy]; auto.
Qed.

Lemma power_fades c k eps : 0 <= c < 1 -> 0 < eps -> eventually (fun n => c ^ n * k <= eps).
Proof.
  intros Hc Heps. pose proof (Rabs_pos k). pose proof (Rle_abs k).
  destruct (pow_lt_1_zero c) with (y := eps / (Rabs k + 1)) as [n0 Hn0].
  - rewrite Rabs_pos_eq; lra.
  - apply Rdiv_lt_0_compat; lra.
  - exists n0. intros n Hn. specialize (Hn0 n Hn). pose proof (pow_le c n (proj1 Hc)).
    rewrite Rabs_pos_eq in Hn0 by easy.
    assert (eps / (Rabs k + 1) * (Rabs k + 1) = eps) by (field; lra). nra.
Qed.

Lemma power_small c eps : 0 <= c < 1 -> 0 < eps -> eventually (fun n => c ^ n <= eps).
Proof. intros Hc Heps. apply (eventually_mono _ _ (power_fades c 1 eps Hc Heps)). intros. lra. Qed.

Lemma power_bounds c n : 0 < c <= 1 -> 0 < c ^ n <= 1.
Proof. intros Hc. induction n; simpl; nra. Qed.

Lemma power_decreases c n k : 0 < c <= 1 -> (n <= k)%nat -> c ^ k <= c ^ n.
Proof. intros Hc. induction 1 as [|k _ IH]; simpl; [|pose proof (power_bounds c k Hc)]; nra. Qed.

Lemma eventually_large x : eventually (fun n => x <= INR n).
Proof.
  exists (Z.to_nat (up x)). intros n Hn. destruct (archimed x) as [Hup _].
  rewrite INR_IZR_INZ. apply Rle_trans with (IZR (up x)); [lra|]. apply IZR_le. lia.
Qed.

Lemma converges (x : nat -> R) limit :
  (forall eps, 0 < eps -> eventually (fun n => Rabs (x n - limit) <= eps)) -> Un_cv x limit.
Proof.
  intros H eps Heps. destruct (H (eps / 2)) as [n0 Hn0]; [lra|].
  exists n0. intros n Hn. specialize (Hn0 n Hn). unfold R_dist. lra.
Qed.

Lemma limit_le (x y : nat -> R) a b : Un_cv x a -> Un_cv y b -> (forall n, x n <= y n) -> a <= b.
Proof. intros Hx Hy H. exact (Rle_cv_lim H Hx Hy). Qed.

Lemma same_limit (x y : nat -> R) a b : Un_cv x a -> Un_cv y b -> (forall n, x n = y n) -> a = b.
Proof. intros Hx Hy H. apply Rle_antisym; eapply limit_le; eauto; intros n; rewrite H; lra. Qed.

Lemma limit_const k : Un_cv (fun _ => k) k.
Proof. apply converges. intros. apply always. intros. apply Rabs_bounds. lra. Qed.

Lemma limit_at_most (x : nat -> R) k limit bound : Un_cv x limit ->
  (forall eps, 0 < eps -> eventually (fun n => k * x n <= bound + eps)) -> k * limit <= bound.
Proof.
  intros Hx%(CV_mult _ _ _ _ (limit_const k)) H. apply Rnot_lt_le. intros Habove.
  set (eps := (k * limit - bound) / 2). assert (Heps : 0 < eps) by (unfold eps; lra).
  destruct (eventually_once _ (eventually_and _ _ (H eps Heps) (Hx eps Heps))) as (n & ? & ?%Rabs_def2).
  unfold eps in *. lra.
Qed.

Lemma some_or_all {A} (l : list A) (P Q : A -> Prop) : (forall x, P x \/ Q x) ->
  (exists x, In x l /\ P x) \/ (forall x, In x l -> Q x).
Proof.
  intros H. induction l as [|x l [[y [? ?]]|IH]]; simpl; [now right|eauto|].
  destruct (H x); [eauto|]. right. intros y [<-|?]; auto.
Qed.

Lemma none_such {A} (such : A -> bool) l : existsb such l = false -> forall x, In x l -> such x = false.
Proof.
  intros H x Hx. destruct (such x) eqn:?; [|easy]. rewrite <- H. symmetry. apply existsb_exists. eauto.
Qed.

(** Nothing descends for ever within a list. *)
Lemma finite_descent {A} (less : A -> A -> Prop) (l : list A) :
  (forall x, ~ less x x) -> (forall x y z, less x y -> less y z -> less x z) ->
  well_founded (fun x y => In x l /\ less x y).
Proof.
  intros Hirrefl Htrans. induction l as [|x l IH]; intros y; [now constructor|].
  induction (IH y) as [y _ Hy]. constructor. intros z [[<-|Hz] Hzy]; [|now auto].
  constructor. intros w [[<-|Hw] Hwx]; [now apply Hirrefl in Hwx|eauto].
Qed.
