(** The checker's rational arithmetic, and the real numbers that it stands for. *)
From Coq Require Export Qabs Bool.
From Dmdp Require Export Sums.

(** Coq's own sum multiplies the denominators. This one takes their least common multiple. *)
Definition add (x y : Q) : Q :=
  let common := Z.gcd (QDen x) (QDen y) in
  let x_factor := (QDen y / common)%Z in
  let y_factor := (QDen x / common)%Z in
  (Qnum x * x_factor + Qnum y * y_factor) # Z.to_pos (QDen x * x_factor).
Definition sub x y := add x (- y).

Definition at_most := Qle_bool.
Definition less x y := negb (Qle_bool y x).
Definition equal := Qeq_bool.

Definition dot {A} (d : list (A * Q)) (f : A -> Q) : Q :=
  fold_left (fun sum '(x, p) => add sum (p * f x)) d 0%Q.

(** The largest of 0 and the values of [f]. *)
Definition largest {A} (l : list A) (f : A -> Q) : Q :=
  fold_left (fun best x => let y := f x in if at_most y best then best else y) l 0%Q.

Lemma real_add x y : Q2R (add x y) = Q2R x + Q2R y.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. unfold add, Qeq, Qplus. cbn [Qnum Qden].
  pose proof (Z.gcd_nonneg (QDen x) (QDen y)) as Hsign.
  destruct (Z.gcd_divide_l (QDen x) (QDen y)) as [a Ha], (Z.gcd_divide_r (QDen x) (QDen y)) as [b Hb].
  revert Hsign Ha Hb. generalize (Z.gcd (QDen x) (QDen y)). intros g Hsign Ha Hb.
  rewrite Pos2Z.inj_mul, Ha, Hb, !Z.div_mul, Z2Pos.id by nia. ring.
Qed.

Lemma real_sub x y : Q2R (sub x y) = Q2R x - Q2R y.
Proof. unfold sub. now rewrite real_add, Q2R_opp. Qed.

Lemma real_zero : Q2R 0 = 0.
Proof. exact RMicromega.Q2R_0. Qed.

Lemma real_one : Q2R 1 = 1.
Proof. exact RMicromega.Q2R_1. Qed.

Lemma real_abs x : Q2R (Qabs x) = Rabs (Q2R x).
Proof.
  apply Qabs_case; intros H%Qle_Rle; rewrite real_zero in H.
  - now rewrite Rabs_pos_eq.
  - now rewrite Q2R_opp, Rabs_left1.
Qed.

Lemma real_div x y : 0 < Q2R y -> Q2R (x / y) = Q2R x / Q2R y.
Proof. intros H. apply Q2R_div. intros Hzero%Qeq_eqR. rewrite real_zero in Hzero. lra. Qed.

Lemma at_most_true x y : at_most x y = true <-> Q2R x <= Q2R y.
Proof. unfold at_most. rewrite Qle_bool_iff. split; [apply Qle_Rle|apply Rle_Qle]. Qed.

Lemma at_most_false x y : at_most x y = false <-> Q2R y < Q2R x.
Proof. rewrite <- not_true_iff_false, at_most_true. lra. Qed.

Lemma less_true x y : less x y = true <-> Q2R x < Q2R y.
Proof. unfold less. rewrite negb_true_iff. apply at_most_false. Qed.

Lemma less_false x y : less x y = false <-> Q2R y <= Q2R x.
Proof. unfold less. rewrite negb_false_iff. apply at_most_true. Qed.

Lemma equal_true x y : equal x y = true <-> Q2R x = Q2R y.
Proof. unfold equal. rewrite Qeq_bool_iff. split; [apply Qeq_eqR|apply eqR_Qeq]. Qed.

Lemma real_dot {A} (d : list (A * Q)) f : Q2R (dot d f) = mean (real d) (fun x => Q2R (f x)).
Proof.
  unfold dot. rewrite <- (Rplus_0_l (mean _ _)), <- real_zero. generalize 0%Q.
  induction d as [|[x p] d IH]; intros sum; simpl; [|rewrite IH, real_add, Q2R_mult]; lra.
Qed.

(** [autorewrite with reals] turns what the checker computed into a statement on real numbers. *)
#[export] Hint Rewrite real_add real_sub real_zero real_one real_abs Q2R_mult Q2R_opp
  at_most_true at_most_false less_true less_false equal_true
  andb_true_iff orb_true_iff negb_true_iff N.eqb_eq N.ltb_lt : reals.

Lemma largest_bounds {A} (l : list A) f :
  0 <= Q2R (largest l f) /\ forall x, In x l -> Q2R (f x) <= Q2R (largest l f).
Proof.
  unfold largest. rewrite <- real_zero. generalize 0%Q.
  induction l as [|y l IH]; intros best; simpl; [split; [lra|easy]|].
  destruct (at_most (f y) best) eqn:H; autorewrite with reals in H;
    [destruct (IH best)|destruct (IH (f y))]; (split; [lra|]); intros x [<-|Hx]; auto; lra.
Qed.

Lemma largest_below {A} (l : list A) f k :
  0 < k -> (forall x, In x l -> Q2R (f x) < k) -> Q2R (largest l f) < k.
Proof.
  unfold largest. rewrite <- real_zero. generalize 0%Q.
  induction l as [|y l IH]; simpl; intros best Hbest H; [easy|].
  apply IH; [destruct at_most|]; auto.
Qed.
