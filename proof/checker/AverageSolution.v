(** The long-run average: by [anchor] and [error], the equations of the classes have a solution within
    the errors of the biases and the gains. *)
From Dmdp Require Export AverageRule Solution2 Anchors Ticks.

Lemma by_class {A} (f g : N -> A) k : by_unknown f g (N.double k) = f k.
Proof. now destruct k. Qed.

Lemma by_level {A} (f g : N -> A) l : by_unknown f g (N.succ_double l) = g l.
Proof. now destruct l. Qed.

Section AverageSolution.
  Context {p : timed} {ac : average_certificate} (Hp : valid_timed p).
  Notation m := (untimed p).
  Notation c := (biases ac).
  Notation pi := (chosen m c).
  Notation table := (class_table m c).
  Context (Hshape : check_shape m c = Pass tt) (leaders_pass : each_state m (check_leader c table) = Pass tt).
  Variables (level : N -> N) (reached : N -> bool).
  Hypothesis entries_pass : each_state m (check_anchor_entry ac level) = Pass tt.

  Let epsilon l := Q2R (gain_error ac table l).

  (** A class has no leader, or all that the table says of it comes from one. *)
  Lemma led k : lookup table k = None \/ exists s, is_state m s /\ class c s = k /\
    absent (leaders c s) = false /\ forall A (otherwise : A) f, of_leader table otherwise f k = f s.
  Proof.
    unfold of_leader. destruct (lookup table k) eqn:H; [right|now left].
    apply table_entry in H as (s & error & Hs & Hk & Hleads & ->). exists s. now rewrite Hleads.
  Qed.

  Lemma unled {A} (otherwise : A) f k : lookup table k = None -> of_leader table otherwise f k = otherwise.
  Proof. unfold of_leader. now intros ->. Qed.

  Lemma anchor_entry k : 0 <= epsilon k /\ (is_anchor ac table k = true -> level k = k).
  Proof.
    unfold epsilon, gain_error, is_anchor.
    destruct (led k) as [H|(s & Hs & <- & _ & H)]; [rewrite !unled, real_zero by easy; now split; [lra|]|].
    rewrite !H. apply (each_state_pass _ _ entries_pass) in Hs. unfold check_anchor_entry in Hs.
    destruct (anchors ac s); [|rewrite real_zero; now split; [lra|]]. passed. autorewrite with reals in Hs.
    pose proof (denominator_positive m c Hshape). rewrite real_div by easy. split; [|easy].
    apply Rle_mult_inv_pos; lra.
  Qed.

  (** The biases [x], and the gains that [theta] places in their ranges, as a point for the forms. *)
  Definition point (x theta : N -> R) := by_unknown x (fun l => theta l * epsilon l).
  Definition gain_with (theta : N -> R) k := Q2R (class_gain p ac table k) + theta (level k) * epsilon (level k).

  Section Point.
    Context {x theta : N -> R} (x_near : near m c x) (theta_near : forall l, -1 <= theta l <= 1).

    Lemma point_near d : Rabs (point x theta d - Q2R (center table d)) <= Q2R (radius ac table d).
    Proof.
      unfold point, center, radius, by_unknown. destruct N.odd; [|apply x_near]. fold (epsilon (N.div2 d)).
      destruct (anchor_entry (N.div2 d)) as [? _]. specialize (theta_near (N.div2 d)).
      rewrite real_zero. apply Rabs_bounds. nra.
    Qed.

    Lemma eval_at_point d : eval (point x theta) (unknown d) = point x theta d.
    Proof. apply eval_unknown, (near_zero leaders_pass x x_near). Qed.

    Lemma eval_bias k : eval (point x theta) (bias_unknown k) = x k.
    Proof. unfold bias_unknown. rewrite eval_at_point. apply by_class. Qed.

    Lemma eval_gain k : eval (point x theta) (gain_form p ac table level k) = gain_with theta k.
    Proof.
      unfold gain_form, level_unknown. rewrite eval_plus, eval_number, eval_at_point.
      unfold point. now rewrite by_level.
    Qed.

    Lemma eval_charged s a : eval (point x theta) (charged_side p ac table level s a) =
      gain m a - tau p s a * gain_with theta (class c s) + move a (fun t => x (class c t)).
    Proof.
      unfold charged_side. rewrite eval_plus, eval_minus, eval_number, eval_scale, eval_gain, real_gain, eval_weighted.
      f_equal. apply mean_ext. intros. apply eval_bias.
    Qed.
  End Point.

  Let T k (x : N -> R) := of_leader table 0
    (fun s => gain m (pi s) - tau p s (pi s) * Q2R (class_gain p ac table k) + move (pi s) (fun t => x (class c t))) k.
  Let width k := of_leader table 0 (fun s => tau p s (pi s) * epsilon (level k)) k.

  Lemma eval_class_side x theta k : near m c x ->
    eval (point x theta) (class_side p ac table level k) = T k x - width k * theta (level k).
  Proof.
    intros Hx. unfold class_side, T, width. destruct (led k) as [H|(s & _ & <- & _ & H)].
    - rewrite !unled, eval_number, real_zero by easy. lra.
    - rewrite !H, (eval_charged Hx). unfold gain_with. lra.
  Qed.

  Hypothesis drifts_pass : each_state m (check_drifts p ac table level) = Pass tt.
  Hypothesis reached_pass : each_state m (check_reached p ac table level reached) = Pass tt.
  Hypothesis errors_pass : each_state m (check_bias_error p ac table level) = Pass tt.

  Lemma reached_rule s : is_state m s -> absent (leaders c s) = false ->
    if reached (class c s) then
      Rabs (gain m (pi s) - tau p s (pi s) * Q2R (class_gain p ac table (class c s)) +
        move (pi s) (fun t => Q2R (v table (class c t))) - Q2R (v table (class c s))) <=
      tau p s (pi s) * epsilon (level (class c s)) /\
      forall t, successor (pi s) t -> reached (class c t) = true
    else is_anchor ac table (class c s) = false.
  Proof.
    intros H%(each_state_pass _ _ reached_pass) Hleads. unfold check_reached in H. rewrite Hleads in H.
    apply require_pass in H. destruct (reached (class c s)); autorewrite with reals in H; [|easy].
    rewrite real_dot, leads_to_false in H. split; [apply H|]. intros t Ht. now apply negb_false_iff, H.
  Qed.

  Lemma T_monotone k x y : (forall d, reached k = false \/ reached d = true -> x d <= y d) -> T k x <= T k y.
  Proof.
    intros Hxy. unfold T. destruct (led k) as [H|(s & Hs & <- & Hleads & H)]; [rewrite !unled by easy; lra|].
    rewrite !H. apply Rplus_le_compat_l, (move_le (proj1 Hp) s); [now apply chosen_offered|].
    intros t Ht. apply Hxy. pose proof (reached_rule s Hs Hleads) as Hrule.
    destruct (reached (class c s)); [right; now apply Hrule|now left].
  Qed.

  Lemma T_affine k w x y : T k (fun d => mix (w (level d)) (x d) (y d)) = mix (w (level k)) (T k x) (T k y).
  Proof.
    unfold T, mix. destruct (led k) as [H|(s & Hs & <- & _ & H)]; [rewrite !unled by easy; lra|].
    apply (each_state_pass _ _ drifts_pass), then_pass in Hs as [Hs%require_pass _].
    apply andb_true_iff in Hs as [_ Hkeeps%negb_true_iff]. rewrite leads_to_false in Hkeeps.
    set (share := w (level (class c s))).
    rewrite !H, (move_ext _ _ (fun t => (1 - share) * x (class c t) + share * y (class c t))).
    - rewrite move_plus, !move_scale. lra.
    - now intros t ->%Hkeeps%negb_false_iff%N.eqb_eq.
  Qed.

  Lemma T_stays_near k x theta : is_anchor ac table k = false -> near m c x -> -1 <= theta <= 1 ->
    Rabs (T k x - width k * theta - Q2R (v table k)) <= Q2R (e table k).
  Proof.
    intros Hk Hx Htheta. apply Rabs_bounds. destruct (led k) as [H|(s & Hs & <- & Hleads & _)].
    - unfold T, width, v, e. rewrite !unled, H, real_zero by easy. lra.
    - apply (each_state_pass _ _ errors_pass) in Hs. unfold check_bias_error, range_here in Hs.
      rewrite Hleads, Hk in Hs. apply require_pass in Hs. autorewrite with reals in Hs.
      pose proof (range_contains _ _ _ (class_side p ac table level (class c s))
        (point_near Hx (fun _ => Htheta))) as H.
      rewrite eval_class_side in H by easy. lra.
  Qed.

  Theorem average_solved : exists x theta, near m c x /\ (forall l, -1 <= theta l <= 1) /\
    forall k, eval (point x theta) (class_side p ac table level k) = x k.
  Proof.
    destruct (anchored_solution T (fun k => Q2R (v table k)) (fun k => Q2R (e table k)) width level
      (is_anchor ac table) reached (error_nonneg Hshape leaders_pass) T_monotone T_affine)
      as (x & theta & Hx & Htheta & H); [| |exact T_stays_near|].
    - intros k Hk. split; [|now apply anchor_entry].
      destruct (led k) as [H|(s & Hs & <- & Hleads & _)]; [unfold is_anchor in Hk; now rewrite unled in Hk|].
      pose proof (reached_rule s Hs Hleads). destruct (reached (class c s)); congruence.
    - intros k Hk. unfold T, width. destruct (led k) as [H|(s & Hs & <- & Hleads & H)].
      + unfold v. rewrite !unled, H, real_zero by easy. apply Rabs_bounds. lra.
      + pose proof (reached_rule s Hs Hleads) as Hrule. rewrite Hk in Hrule. now rewrite !H.
    - exists x, theta. do 2 (split; [easy|]). intros k. now rewrite eval_class_side.
  Qed.
End AverageSolution.
Arguments point : clear implicits.
Arguments gain_with : clear implicits.
