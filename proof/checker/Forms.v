(** Forms k + Σ f_d x_d in the unknowns of the classes.

    Their terms are kept in order of class, with like terms collected and none that is 0. That makes
    ranges narrow, but no proof relies on it. No function here recurses as deep as a form is long. *)
From Dmdp Require Export Numbers.

Record form := { offset : Q; terms : list (N * Q) }.

Definition number k := {| offset := k; terms := [] |}.
Definition unknown (d : N) := if N.eqb d 0 then number 0 else {| offset := 0; terms := [(d, 1%Q)] |}.

Definition keep (d : N) f done := if equal f 0 then done else (d, f) :: done.

Fixpoint merge (a : list (N * Q)) := fix with_a b done :=
  match a, b with
  | [], rest | rest, [] => rev_append done rest
  | (c, f) :: a', (d, g) :: b' =>
      match N.compare c d with
      | Lt => merge a' b ((c, f) :: done)
      | Gt => with_a b' ((d, g) :: done)
      | Eq => merge a' b' (keep c (add f g) done)
      end
  end.

Definition plus F G :=
  {| offset := add (offset F) (offset G); terms := merge (terms F) (terms G) [] |}.
Definition scale k F :=
  {| offset := k * offset F;
     terms := rev' (fold_left (fun done '(d, f) => keep d (k * f) done) (terms F) []) |}.
Definition minus F G := plus F (scale (- (1)) G).

(** A long sum is added up in pairs. Place i of the stack holds the sum of 2^i forms, or nothing. *)
Fixpoint push F (stack : list (option form)) :=
  match stack with
  | [] => [Some F]
  | None :: rest => Some F :: rest
  | Some G :: rest => None :: push (plus G F) rest
  end.
Definition collapse (stack : list (option form)) :=
  fold_right (fun place sum => match place with Some F => plus F sum | None => sum end) (number 0) stack.
Definition weighted {A} (d : list (A * Q)) (f : A -> form) :=
  collapse (fold_left (fun stack '(x, p) => push (scale p (f x)) stack) d []).

Definition same F G :=
  let difference := minus F G in
  match terms difference with [] => equal (offset difference) 0 | _ => false end.

Section Evaluation.
  Variable x : N -> R.
  Let sum (l : list (N * Q)) := mean (real l) x.
  Definition eval F := Q2R (offset F) + mean (real (terms F)) x.

  Lemma sum_cons d f l : sum ((d, f) :: l) = Q2R f * x d + sum l.
  Proof. reflexivity. Qed.

  Lemma sum_rev_append a : forall b, sum (rev_append a b) = sum a + sum b.
  Proof. induction a as [|[d f] a IH]; intros b; simpl; [cbn|rewrite IH, !sum_cons]; lra. Qed.

  Lemma sum_keep d f done : sum (keep d f done) = Q2R f * x d + sum done.
  Proof. unfold keep. destruct equal eqn:H; [|easy]. autorewrite with reals in H. rewrite H. lra. Qed.

  Lemma sum_merge a : forall b done, sum (merge a b done) = sum a + sum b + sum done.
  Proof.
    assert (sum [] = 0) by easy.
    induction a as [|[c f] a IHa]; induction b as [|[d g] b IHb]; intros done;
      try (cbn [merge]; rewrite sum_rev_append; lra).
    cbn [merge] in *. destruct (N.compare_spec c d) as [->| |].
    - rewrite IHa, sum_keep, !sum_cons, real_add. lra.
    - rewrite IHa, !sum_cons. lra.
    - rewrite IHb, !sum_cons. lra.
  Qed.

  Lemma eval_number k : eval (number k) = Q2R k.
  Proof. cbn. unfold eval. simpl. lra. Qed.

  Lemma eval_unknown d : x 0%N = 0 -> eval (unknown d) = x d.
  Proof.
    intros H. unfold unknown, eval.
    destruct (N.eqb_spec d 0) as [->|]; simpl; autorewrite with reals; lra.
  Qed.

  Lemma eval_plus F G : eval (plus F G) = eval F + eval G.
  Proof.
    pose proof (sum_merge (terms F) (terms G) []) as H. unfold eval, sum in *. simpl in *.
    rewrite real_add. lra.
  Qed.

  Lemma eval_scale k F : eval (scale k F) = Q2R k * eval F.
  Proof.
    assert (H : forall l done,
      sum (fold_left (fun done '(d, f) => keep d (k * f) done) l done) = Q2R k * sum l + sum done).
    { induction l as [|[d f] l IH]; intros done; simpl;
        [cbn|rewrite IH, sum_keep, sum_cons, Q2R_mult]; lra. }
    change (Q2R (k * offset F) + sum (terms (scale k F)) = Q2R k * (Q2R (offset F) + sum (terms F))).
    cbn [scale terms]. unfold rev'. rewrite sum_rev_append, H, Q2R_mult. cbn. lra.
  Qed.

  Lemma eval_minus F G : eval (minus F G) = eval F - eval G.
  Proof. unfold minus. rewrite eval_plus, eval_scale. autorewrite with reals. lra. Qed.

  Lemma eval_push stack : forall F, eval (collapse (push F stack)) = eval F + eval (collapse stack).
  Proof.
    induction stack as [|[G|] rest IH]; intros F; simpl; rewrite ?IH, ?eval_plus; lra.
  Qed.

  Lemma eval_weighted {A} (d : list (A * Q)) f : eval (weighted d f) = mean (real d) (fun y => eval (f y)).
  Proof.
    unfold weighted. rewrite <- (Rplus_0_l (mean _ _)).
    replace 0 with (eval (collapse [])) by (simpl; now rewrite eval_number, real_zero).
    generalize (@nil (option form)).
    induction d as [|[y p] d IH]; intros stack; simpl; [|rewrite IH, eval_push, eval_scale]; lra.
  Qed.

  Lemma eval_same F G : same F G = true -> eval F = eval G.
  Proof.
    unfold same. pose proof (eval_minus F G) as H. unfold eval at 1 in H.
    destruct (terms (minus F G)); [|easy]. autorewrite with reals. cbn [real map mean fold_right] in H. lra.
  Qed.
End Evaluation.
