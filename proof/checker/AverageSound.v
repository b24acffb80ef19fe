(** The long-run average: by [gain] and [advantage], the solution of the classes' equations solves the
    optimality equations. *)
From Dmdp Require Export AverageSolution Multichain.

Section AverageSound.
  Context {p : timed} {ac : average_certificate} (Hp : valid_timed p).
  Notation m := (untimed p).
  Notation c := (biases ac).
  Notation pi := (chosen m c).
  Notation table := (class_table m c).
  Context (Hshape : check_shape m c = Pass tt) (leaders_pass : each_state m (check_leader c table) = Pass tt).
  Context {level : N -> N} (entries_pass : each_state m (check_anchor_entry ac level) = Pass tt).
  Hypothesis drifts_pass : each_state m (check_drifts p ac table level) = Pass tt.

  Context {x theta : N -> R} (x_near : near m c x) (theta_near : forall l, -1 <= theta l <= 1).
  Notation u := (point p ac x theta).
  Hypothesis solved : forall k, eval u (class_side p ac table level k) = x k.

  Let u_near := point_near Hshape level entries_pass x_near theta_near.
  Let g s := gain_with p ac level theta (class c s).
  Let h s := x (class c s).
  Let rise s a := move a g - g s.
  Let advantage s a := gain m a - tau p s a * g s + move a h - h s.

  Lemma eval_drift s a : eval u (drift_form p ac table level s a) = rise s a.
  Proof.
    unfold drift_form. rewrite eval_minus, eval_weighted, (eval_gain leaders_pass level x_near).
    unfold rise. f_equal. apply mean_ext. intros. apply (eval_gain leaders_pass level x_near).
  Qed.

  Lemma eval_advantage s a : eval u (advantage_form p ac table level s a) = advantage s a.
  Proof.
    unfold advantage_form.
    now rewrite eval_minus, (eval_charged leaders_pass level x_near), (eval_bias leaders_pass x_near).
  Qed.

  Lemma no_rise s a : offers m s a -> rise s (pi s) = 0 /\ rise s a <= 0.
  Proof.
    intros [[Hown%require_pass Hall]%(each_state_pass _ _ drifts_pass)%then_pass Ha].
    apply andb_true_iff in Hown as [[? Hown]%(passes_sound _ _ u u_near) _]. specialize (Hown eq_refl).
    apply (each_pass _ _ Hall), require_pass, (passes_sound _ _ u u_near) in Ha as [Ha _].
    rewrite eval_drift in *. lra.
  Qed.

  Lemma all_solved d : eval u (by_unknown (class_side p ac table level) level_unknown d) = u d.
  Proof.
    unfold point at 2. unfold by_unknown. destruct N.odd; [|apply solved].
    unfold level_unknown. rewrite (eval_at_point leaders_pass x_near). unfold point. now rewrite by_level.
  Qed.

  Let settled s a := rise s a = 0 -> has_sign (name a =? name (pi s))%N (advantage s a).

  Lemma bias_advantage_sound words s a before after : truthful u before ->
    check_bias_advantage words p ac table level s a before = Pass after -> truthful u after /\ settled s a.
  Proof.
    intros Hbefore. unfold check_bias_advantage, settled, range_here. destruct (_ && _) eqn:Hlowers.
    { intros [= <-]. split; [easy|]. autorewrite with reals in Hlowers.
      pose proof (range_contains _ _ u (drift_form p ac table level s a) u_near) as H. rewrite eval_drift in H. lra. }
    destruct passes eqn:HA.
    - intros [= <-]. apply (passes_sound _ _ u u_near) in HA. now rewrite eval_advantage in HA.
    - intros [Hafter HF]%(decide_sound _ _ _ _ _ _ u u_near all_solved); [|easy].
      unfold holds in HF. cbn [form_of tight] in HF.
      now rewrite eval_minus, eval_advantage, eval_scale, eval_minus, solved, (eval_bias leaders_pass x_near),
        Rminus_eq_0, Rmult_0_r, Rminus_0_r in HF.
  Qed.

  Theorem equations_hold words budget after : check_bias_advantages words p ac table level budget = Pass after ->
    optimality_equations p pi (fun s => sign m * g s) (fun s => sign m * h s).
  Proof.
    intros H.
    apply (through_pass _ _ (truthful u) (fun s => forall a, In a (choices m s) -> settled s a)) in H as [_ H].
    - intros s a Ha. destruct (no_rise s a Ha) as [Hkeeps Hrise]. destruct Ha as [Hs%in_states Ha].
      destruct (H s Hs _ (chosen_chooses m c s) Hkeeps) as [Hown Htight]. specialize (Htight (N.eqb_refl _)).
      pose proof (fun Hlevel => proj1 (H s Hs a Ha Hlevel)) as Hrival.
      cbv beta zeta. rewrite !move_scale. unfold rise, advantage, gain in *.
      destruct (sign_cases m) as [E|E]; rewrite E in *; lra.
    - intros s. apply through_pass, bias_advantage_sound.
    - intros key l question. cbn [shown]. now rewrite lookup_empty.
  Qed.

  Hypothesis classes_pass : each_state m (check_class_gain p ac table) = Pass tt.

  Lemma gain_near s : is_state m s ->
    Rabs (g s - Q2R (gain_at p ac s)) <= Q2R (gain_error ac table (level (class c s))).
  Proof.
    intros [_ ->%require_pass%equal_true]%(each_state_pass _ _ classes_pass)%then_pass.
    destruct (anchor_entry Hshape level entries_pass (level (class c s))) as [? _].
    pose proof (theta_near (level (class c s))). unfold g, gain_with. apply Rabs_bounds. nra.
  Qed.

  Lemma bias_near : bias_is_stated p ac (fun s => sign m * h s).
  Proof.
    intros s y error [Hs _]%(each_state_pass _ _ classes_pass)%then_pass Hy Herror.
    unfold check_class, marked in Hs. rewrite Hy in Hs. apply then_pass in Hs as [Hs%require_pass%equal_true _].
    unfold is_near. rewrite (stated_distance m c Hshape s y _ Hy), Hs.
    rewrite <- (stated_error_is_e Hshape leaders_pass s error Herror).
    apply x_near.
  Qed.
End AverageSound.
