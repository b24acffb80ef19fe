(** That the model is valid, as docs/models.md defines it. *)
From Dmdp Require Export Models Numbers Result.

Section Validity.
  Variable m : model.

  Definition each_state (check : state -> result unit) := each (states m) check.
  Definition each_action (check : state -> action -> result unit) :=
    each_state (fun s => each (choices m s) (check s)).

  Definition undiscounted := equal (discount m) 1.
  Definition row_sum (row : list (state * Q)) := dot row (fun _ => 1%Q).
  Definition is_row (row : list (state * Q)) := forallb (fun '(t, p) => (t <? size m)%N && less 0 p) row.
  Definition tolerance := (1 # 100000)%Q.
  Definition near_one x := at_most (Qabs (sub x 1)) tolerance.

  Definition check_action s a :=
    let sum := row_sum (next a) in
    require (is_row (next a) && at_most 0 (stop a) && near_one (add sum (stop a))) BadRow (AtAction s a) ;;
    require (if undiscounted then at_most sum 1 else less (discount m * sum) 1) RowTooLarge (AtAction s a).

  Definition check_model (initial : option (list (state * Q))) :=
    require (0 <? size m)%N NoStates Nowhere ;;
    require (at_most 0 (discount m) && at_most (discount m) 1) BadDiscount Nowhere ;;
    each_action check_action ;;
    require (match initial with Some row => is_row row && near_one (row_sum row) | None => true end)
      BadInitial Nowhere.

  Lemma each_state_pass check : each_state check = Pass tt -> forall s, is_state m s -> check s = Pass tt.
  Proof. intros H s Hs%in_states. now apply (each_pass _ _ H). Qed.

  Lemma each_action_pass check :
    each_action check = Pass tt -> forall s a, offers m s a -> check s a = Pass tt.
  Proof. intros H s a [Hs Ha]. now apply (each_pass _ _ (each_state_pass _ H s Hs)). Qed.

  Lemma undiscounted_true : undiscounted = true <-> gamma m = 1.
  Proof. unfold undiscounted. now autorewrite with reals. Qed.

  Lemma undiscounted_false : valid m -> undiscounted = false -> gamma m < 1.
  Proof. intros [? _]. rewrite <- not_true_iff_false, undiscounted_true. lra. Qed.

  Lemma real_row_sum a : Q2R (row_sum (next a)) = mass a.
  Proof. unfold row_sum. now rewrite real_dot, real_one. Qed.

  Theorem check_model_sound initial : check_model initial = Pass tt -> valid m.
  Proof.
    unfold check_model. intros (_ & (Hdiscount & (Hactions & _)%then_pass)%then_pass)%then_pass.
    passed. autorewrite with reals in Hdiscount. split; [easy|].
    intros s a (Hrow & Hsum)%(each_action_pass _ Hactions)%then_pass. passed. split.
    - rewrite !andb_true_iff in Hrow. destruct Hrow as [[Hrow _] _]. intros t p Ht.
      apply (proj1 (forallb_forall _ _) Hrow) in Ht. now autorewrite with reals in Ht.
    - pose proof undiscounted_true as Hone. unfold gamma in *.
      destruct undiscounted; autorewrite with reals in Hsum; rewrite real_row_sum in Hsum.
      + rewrite (proj1 Hone eq_refl). lra.
      + split; [easy|]. now intros H%Hone.
  Qed.
End Validity.
#[export] Hint Rewrite real_row_sum : reals.
