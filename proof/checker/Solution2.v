(** Version 2: by [error] the equations of the classes have a solution within the errors. By
    [advantage] it solves the policy's equation at every state, and no safe action gains on it. *)
From Dmdp Require Export Rule2 FixedPoint.

Section Solution2.
  Context {m : model} {c : certificate} (Hm : valid m) (Hshape : check_shape m c = Pass tt).
  Notation pi := (chosen m c).
  Notation table := (class_table m c).

  Hypothesis leaders_pass : each_state m (check_leader c table) = Pass tt.
  Hypothesis errors_pass : each_state m (check_error m c table) = Pass tt.

  Lemma table_entry k x : lookup table k = Some x ->
    exists s error, is_state m s /\ class c s = k /\ leaders c s = Some error /\ x = led_by m c s error.
  Proof.
    intros (s & Hs%in_states & Hk & H)%lookup_tabulate.
    destruct (leaders c s) as [error|] eqn:?; [|easy]. injection H as <-. eauto 6.
  Qed.

  Lemma leader_entry s error : is_state m s -> leaders c s = Some error ->
    class c s <> 0%N /\ 0 <= Q2R error /\ lookup table (class c s) = Some (led_by m c s error).
  Proof.
    intros H%(each_state_pass m _ leaders_pass) Hs. unfold check_leader, in_class_zero in H.
    rewrite Hs in H. passed. autorewrite with reals in H.
    destruct H as [[[_ Hclass%N.eqb_neq] Herror] Hleader]. do 2 (split; [easy|]).
    destruct lookup as [x|] eqn:Hx; [|easy]. apply table_entry in Hx as (t & error' & _ & _ & Ht & ->).
    apply N.eqb_eq in Hleader. cbn [leader led_by] in Hleader. congruence.
  Qed.

  Lemma no_entry_for_zero : lookup table 0 = None.
  Proof.
    destruct lookup eqn:H; [|easy]. apply table_entry in H as (s & error & Hs & Hzero & Hleads & _).
    now apply leader_entry in Hleads.
  Qed.

  Lemma error_nonneg k : 0 <= Q2R (e table k).
  Proof.
    unfold e. destruct lookup eqn:H; [|rewrite real_zero; lra].
    apply table_entry in H as (s & error & Hs & _ & Hleads & ->). cbn [class_error led_by].
    pose proof (denominator_positive m c Hshape). rewrite real_div by easy.
    apply Rle_mult_inv_pos; [now apply (leader_entry s)|easy].
  Qed.

  Lemma stated_error_is_e s error : stated_error m c s error ->
    Q2R (e table (class c s)) = Q2R error / Q2R (denominator c).
  Proof.
    unfold e. intros [_ [[-> ->]|(l & Hl & <- & Hleads)]].
    - rewrite no_entry_for_zero, real_zero. lra.
    - destruct (leader_entry l error Hl Hleads) as (_ & _ & ->).
      apply real_div, (denominator_positive m c Hshape).
  Qed.

  Definition near (x : N -> R) := forall k, Rabs (x k - Q2R (v table k)) <= Q2R (e table k).

  Lemma near_zero x : near x -> x 0%N = 0.
  Proof.
    intros H. specialize (H 0%N). unfold v, e in H.
    rewrite no_entry_for_zero, real_zero, Rabs_bounds in H. lra.
  Qed.

  Lemma eval_right_side x a : near x -> eval x (right_side m c a) = q m (fun t => x (class c t)) a.
  Proof.
    intros H%near_zero. unfold right_side.
    now rewrite eval_plus, eval_number, eval_scale, eval_spread, real_gain.
  Qed.

  Lemma equations_stay_near x : near x -> near (fun k => eval x (equation table k)).
  Proof.
    intros Hx k. destruct (lookup table k) eqn:Hk.
    - apply table_entry in Hk as (s & error & Hs & <- & Hleads & _).
      pose proof (each_state_pass m _ errors_pass s Hs) as H. unfold check_error in H.
      rewrite Hleads in H. apply require_pass in H. autorewrite with reals in H.
      pose proof (range_contains _ _ x (equation table (class c s)) Hx). apply Rabs_bounds. lra.
    - unfold equation, v, e. rewrite Hk, eval_number, real_zero. apply Rabs_bounds. lra.
  Qed.

  Lemma equations_solved : exists x, near x /\ forall k, eval x (equation table k) = x k.
  Proof.
    set (lo k := Q2R (v table k) - Q2R (e table k)). set (hi k := Q2R (v table k) + Q2R (e table k)).
    set (T x k := match lookup table k with
      Some entry => q m (fun t => x (class c t)) (pi (leader entry)) | None => 0 end).
    assert (Hbox : forall x, in_box lo hi x <-> near x).
    { split; intros H k; specialize (H k); unfold lo, hi in *; rewrite Rabs_bounds in *; lra. }
    assert (HT : forall x k, near x -> T x k = eval x (equation table k)).
    { intros x k Hx. unfold T, equation. destruct lookup eqn:Hk; [|now rewrite eval_number, real_zero].
      apply table_entry in Hk as (s & error & _ & _ & _ & ->). symmetry. now apply eval_right_side. }
    destruct (fixed_point lo hi T) as (x & Hx%Hbox & Hfixed).
    - intros k. pose proof (error_nonneg k). unfold lo, hi. lra.
    - intros x y H k. unfold T. destruct lookup eqn:Hk; [|lra].
      apply table_entry in Hk as (s & error & Hs & _ & _ & ->). apply (q_le Hm s); auto using chosen_offered.
    - intros x Hx%Hbox. apply Hbox. intros k. rewrite HT by easy. now apply equations_stay_near.
    - exists x. split; [easy|]. intros k. now rewrite <- HT.
  Qed.

  Section Advantages.
    Variables (words : Q -> N) (x : N -> R).
    Hypothesis x_near : near x.
    Hypothesis x_solves : forall k, eval x (equation table k) = x k.
    Let u s := x (class c s).

    Let settled s a := marked c s = false -> safe (marked c) a ->
      has_sign (name a =? name (pi s))%N (q m u a - u s).

    Lemma advantage_sound s a before after : truthful x before ->
      check_advantage words m c table s a before = Pass after -> truthful x after /\ settled s a.
    Proof.
      intros Hbefore. unfold check_advantage, settled. rewrite <- is_safe_true.
      destruct (marked c s); [now intros [= <-]|]. destruct (is_safe c a); [|now intros [= <-]].
      cbn [orb negb]. destruct passes eqn:HG.
      - intros [= <-]. apply (passes_sound _ _ x x_near) in HG.
        now rewrite eval_minus, eval_right_side, eval_unknown in HG by auto using near_zero.
      - intros [Hafter HF]%(decide_sound _ _ _ _ _ _ x x_near x_solves); [|easy].
        unfold holds in HF. cbn [form_of tight] in HF.
        now rewrite eval_minus, eval_right_side, x_solves in HF.
    Qed.

    Lemma advantages_sound budget after : check_advantages words m c table budget = Pass after ->
      no_advantage m (marked c) u /\ forall s, is_state m s -> marked c s = false -> q m u (pi s) = u s.
    Proof.
      intros H.
      apply (through_pass _ _ (truthful x) (fun s => forall a, In a (choices m s) -> settled s a))
        in H as [_ H].
      - split.
        + intros s a [Hs%in_states Ha] Hmarked Hsafe. destruct (H s Hs a Ha Hmarked Hsafe). lra.
        + intros s Hs Hmarked. pose proof (chosen_safe m c Hshape s Hs Hmarked) as Hsafe.
          apply in_states in Hs. destruct (H s Hs _ (chosen_chooses m c s) Hmarked Hsafe) as [? Htight].
          specialize (Htight (N.eqb_refl _)). lra.
      - intros s. apply through_pass. apply advantage_sound.
      - intros key l question. cbn [shown]. now rewrite lookup_empty.
    Qed.
  End Advantages.
End Solution2.
Arguments near : clear implicits.
