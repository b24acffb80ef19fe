(** The margin rule of the long-run average: the equations of the classes have a solution within the errors.

    The equation of class c is x_c = T_c(x) - width_c * θ, where θ, from -1 to 1, places the gain of its
    level within its range. Leave out the anchors' equations. At θ = -1 the others have a solution that is
    above [v] wherever an anchor reaches, and so an anchor's equation errs upwards. At θ = 1 it likewise
    errs downwards. All is linear, so a mixture of the two, with one weight for each level, solves it too. *)
From Dmdp Require Export FixedPoint.

Definition mix (w x y : R) := (1 - w) * x + w * y.

Lemma crossing a b : 0 <= a -> b <= 0 -> 0 <= a / (a - b) <= 1 /\ mix (a / (a - b)) a b = 0.
Proof.
  unfold mix. intros [Ha| <-] Hb; [|lra]. assert (a / (a - b) * (a - b) = a) by (field; lra). nra.
Qed.

Section Anchors.
  Context {A : Type} (T : A -> (A -> R) -> R) (v e width : A -> R).
  Variables (level : A -> A) (anchor reached : A -> bool).

  Definition in_errors x := forall c, Rabs (x c - v c) <= e c.

  Hypothesis e_nonneg : forall c, 0 <= e c.
  Hypothesis monotone : forall c x y,
    (forall d, reached c = false \/ reached d = true -> x d <= y d) -> T c x <= T c y.
  Hypothesis affine : forall c w x y,
    T c (fun d => mix (w (level d)) (x d) (y d)) = mix (w (level c)) (T c x) (T c y).
  Hypothesis anchors_lead : forall c, anchor c = true -> reached c = true /\ level c = c.
  Hypothesis anchor_rule : forall c, reached c = true -> Rabs (T c v - v c) <= width c.
  Hypothesis error_rule : forall c x theta, anchor c = false -> in_errors x -> -1 <= theta <= 1 ->
    Rabs (T c x - width c * theta - v c) <= e c.

  (** A solution of all but the anchors' equations, on the side of [v] that is opposite to [theta]. *)
  Lemma one_side theta : theta = 1 \/ theta = -1 -> exists x, in_errors x /\
    forall c, if anchor c then theta * (T c x - width c * theta - x c) <= 0 else T c x - width c * theta = x c.
  Proof.
    intros Htheta. set (inner c := if reached c then v c else v c + theta * e c).
    set (lo c := Rmin (inner c) (v c - theta * e c)). set (hi c := Rmax (inner c) (v c - theta * e c)).
    assert (Hbox : forall x, in_box lo hi x <-> in_errors x /\ forall c, reached c = true -> theta * (x c - v c) <= 0).
    { assert (H : forall c y, lo c <= y <= hi c <->
        Rabs (y - v c) <= e c /\ (reached c = true -> theta * (y - v c) <= 0)).
      { intros c y. specialize (e_nonneg c). rewrite Rabs_bounds. unfold lo, hi, inner, Rmin, Rmax.
        destruct (reached c), Rle_dec, Htheta as [-> | ->]; intuition (discriminate || lra). }
      split; [intros Hx; split|intros []]; intros c; apply H; auto. }
    assert (Hside : forall x c, in_box lo hi x -> reached c = true -> theta * (T c x - width c * theta - v c) <= 0).
    { intros x c [_ Hx]%Hbox Hc. pose proof (anchor_rule c Hc) as H%Rabs_bounds.
      destruct Htheta as [-> | ->]; [enough (T c x <= T c v) by lra|enough (T c v <= T c x) by lra];
        apply monotone; intros d [|Hd%Hx]; (congruence || lra). }
    destruct (fixed_point lo hi (fun x c => if anchor c then v c else T c x - width c * theta)) as (x & Hx & Hfixed).
    - intros c. apply Rle_trans with (1 := Rmin_l _ _), Rmax_l.
    - intros x y H c. destruct (anchor c); [lra|]. pose proof (monotone c x y (fun d _ => H d)). lra.
    - intros x Hx. apply Hbox. split; intros c; destruct (anchor c) eqn:Hc; [| |lra|now apply Hside].
      + specialize (e_nonneg c). apply Rabs_bounds. lra.
      + apply error_rule; [easy|now apply Hbox|lra].
    - exists x. split; [now apply Hbox|]. intros c. specialize (Hfixed c). destruct (anchor c) eqn:Hc; [|easy].
      rewrite <- Hfixed. now apply Hside, anchors_lead.
  Qed.

  Theorem anchored_solution : exists u theta, in_errors u /\ (forall l, -1 <= theta l <= 1) /\
    forall c, T c u - width c * theta (level c) = u c.
  Proof.
    destruct (one_side (-1)) as (x & Hx & Hxsolves), (one_side 1) as (y & Hy & Hysolves); auto.
    set (up c := T c x - width c * -1 - x c). set (down c := T c y - width c * 1 - y c).
    set (w c := if anchor c then up c / (up c - down c) else 0).
    assert (Hw : forall c, 0 <= w c <= 1 /\ (anchor c = true -> mix (w c) (up c) (down c) = 0)).
    { intros c. specialize (Hxsolves c). specialize (Hysolves c). unfold w.
      destruct (anchor c); [|split; [lra|easy]].
      now destruct (crossing (up c) (down c)); [unfold up; lra|unfold down; lra|]. }
    exists (fun d => mix (w (level d)) (x d) (y d)), (fun l => mix (w l) (-1) 1). split; [|split].
    - intros c. specialize (Hx c). specialize (Hy c). destruct (Hw (level c)) as [? _].
      rewrite Rabs_bounds in *. unfold mix. nra.
    - intros l. destruct (Hw l) as [? _]. unfold mix. lra.
    - intros c. rewrite affine. specialize (Hxsolves c). specialize (Hysolves c). destruct (anchor c) eqn:Hc.
      + destruct (anchors_lead c Hc) as [_ ->]. apply Hw in Hc. unfold mix, up, down in *. lra.
      + rewrite <- Hxsolves, <- Hysolves. unfold mix. lra.
  Qed.
End Anchors.
