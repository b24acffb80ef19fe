(** Knaster and Tarski: a monotone map of a box into itself has a fixed point in it.
    This needs no contraction, so it serves at discount 1 too. *)
From Dmdp Require Export Sums.

Section Box.
  Context {A : Type} (lo hi : A -> R) (T : (A -> R) -> A -> R).
  Definition in_box (x : A -> R) := forall c, lo c <= x c <= hi c.

  Hypothesis nonempty : forall c, lo c <= hi c.
  Hypothesis monotone : forall x y, (forall c, x c <= y c) -> forall c, T x c <= T y c.
  Hypothesis into_itself : forall x, in_box x -> in_box (T x).

  Let rises x := in_box x /\ forall c, x c <= T x c.

  Lemma bottom_rises : rises lo.
  Proof.
    assert (H : in_box lo) by (intros c; specialize (nonempty c); lra).
    split; [easy|]. intros c. apply (into_itself lo H).
  Qed.

  Lemma highest_rise c : {y | is_lub (fun y => exists x, rises x /\ y = x c) y}.
  Proof.
    apply completeness.
    - exists (hi c). intros y [x [[Hx _] ->]]. apply Hx.
    - exists (lo c), lo. split; [apply bottom_rises|easy].
  Qed.

  Theorem fixed_point : exists u, in_box u /\ forall c, T u c = u c.
  Proof.
    set (u c := proj1_sig (highest_rise c)).
    assert (above : forall x, rises x -> forall c, x c <= u c).
    { intros x Hx c. apply (proj2_sig (highest_rise c)). eauto. }
    assert (least : forall c k, (forall x, rises x -> x c <= k) -> u c <= k).
    { intros c k H. apply (proj2_sig (highest_rise c)). intros y [x [Hx ->]]. auto. }
    assert (inside : in_box u).
    { intros c. split; [apply above, bottom_rises|]. apply least. intros x [Hx _]. apply Hx. }
    assert (up : forall c, u c <= T u c).
    { intros c. apply least. intros x Hx. apply Rle_trans with (T x c); [apply Hx|auto]. }
    exists u. split; [easy|]. intros c. apply Rle_antisym; [|easy].
    apply above. split; auto.
  Qed.
End Box.
