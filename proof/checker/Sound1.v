(** The rule of version 1 is sound. The numbers are those of the argument in docs/certificate.md. *)
From Dmdp Require Export Rule1 Discounted FixedPoint.

Section Sound1.
  Context {m : model} {c : certificate} (Hm : valid m) (discounted : gamma m < 1).
  Notation pi := (chosen m c).
  Let v s := Q2R (value_of m c s).
  Let beta := Q2R (beta_of m).
  Let E := Q2R (residual m c / sub 1 (beta_of m)).

  Lemma real_q a : Q2R (q_of m c a) = q m v a.
  Proof. unfold q_of. autorewrite with reals. now rewrite real_dot. Qed.

  Lemma largest_action_bounds f s a : offers m s a -> Q2R (f s a) <= Q2R (largest_action m f).
  Proof.
    intros [Hs%in_states Ha]. apply Rle_trans with (Q2R (largest (choices m s) (f s))).
    - now apply largest_bounds.
    - now apply (largest_bounds _ (fun s => largest (choices m s) (f s))).
  Qed.

  Lemma beta_contracts : contracts m beta.
  Proof.
    split; [split; [apply largest_bounds|]|].
    - apply largest_below; [lra|]. intros s Hs%in_states. apply largest_below; [lra|]. intros a Ha.
      autorewrite with reals. now apply (proj2 Hm s a).
    - intros s a Ha. apply Rle_trans with (2 := largest_action_bounds _ s a Ha).
      autorewrite with reals. apply Rle_refl.
  Qed.

  Lemma over_horizon x : 0 <= Q2R x ->
    let y := Q2R (x / sub 1 (beta_of m)) in 0 <= y /\ Q2R x + beta * y = y.
  Proof.
    intros Hx. destruct beta_contracts as [Hbeta _]. cbv zeta.
    rewrite real_div; autorewrite with reals; fold beta; [|lra].
    split; [apply Rle_mult_inv_pos|field]; lra.
  Qed.

  Lemma E_bounds : 0 <= E /\ Q2R (residual m c) + beta * E = E.
  Proof. apply over_horizon, largest_bounds. Qed.

  Lemma q_within_margin x s a : (forall t, v t - E <= x t <= v t + E) -> offers m s a ->
    q m v a - beta * E <= q m x a <= q m v a + beta * E.
  Proof.
    intros Hx Ha. pose proof (fun x y => q_close Hm beta E x y s a beta_contracts (proj1 E_bounds) Ha) as H.
    split; [enough (q m v a <= q m x a + beta * E) by lra|]; apply H; intros t _; specialize (Hx t); lra.
  Qed.

  (** 1. The equations of the policy have a solution within E of the values. *)
  Lemma solution_exists : exists u,
    (forall s, v s - E <= u s <= v s + E) /\ forall s, is_state m s -> q m u (pi s) = u s.
  Proof.
    destruct E_bounds as [HE Hresidual].
    destruct (fixed_point (fun s => v s - E) (fun s => v s + E)
      (fun x s => if (s <? size m)%N then q m x (pi s) else v s)) as (u & Hbox & Hu).
    - intros. lra.
    - intros x y H s. destruct (N.ltb_spec s (size m)); [|lra].
      apply (q_le Hm s); auto using chosen_offered.
    - intros x Hx s. destruct (N.ltb_spec s (size m)) as [Hs|]; [|lra].
      pose proof (q_within_margin x s _ Hx (chosen_offered m c s Hs)).
      assert (Hrho : Q2R (Qabs (sub (q_of m c (pi s)) (value_of m c s))) <= Q2R (residual m c)).
      { now apply (largest_bounds _ (fun s => Qabs (sub (q_of m c (pi s)) (value_of m c s)))), in_states. }
      autorewrite with reals in Hrho. rewrite real_q, Rabs_bounds in Hrho. fold (v s) in Hrho. lra.
    - exists u. split; [easy|]. intros s Hs%N.ltb_lt. specialize (Hu s). now rewrite Hs in Hu.
  Qed.

  Hypothesis classes_pass : each_state m (check_class m c (members m c)) = Pass tt.

  (** [f] is constant on each class, and 0 on class 0. *)
  Definition by_class (f : state -> R) :=
    exists x, x 0%N = 0 /\ forall s, is_state m s -> f s = x (class c s).

  Lemma same_spread f s a b : by_class f -> offers m s a -> (forall t, successor b t -> is_state m t) ->
    same (spread c a) (spread c b) = true -> move a f = move b f.
  Proof.
    intros (x & Hzero & Hx) Ha Hb H%(eval_same x). rewrite !eval_spread in H by easy.
    rewrite (move_ext a f (fun t => x (class c t))), H by eauto using (successor_state Hm).
    apply move_ext. intros. symmetry. auto.
  Qed.

  Lemma by_class_intro f :
    (forall s, is_state m s -> class c s = 0%N -> f s = 0) ->
    (forall s t, is_state m s -> class c s <> 0%N -> lookup (members m c) (class c s) = Some t ->
      is_state m t -> class c t = class c s -> f s = f t) ->
    by_class f.
  Proof.
    intros Hzero Hsame.
    exists (fun k => if (k =? 0)%N then 0 else match lookup (members m c) k with Some t => f t | None => 0 end).
    split; [easy|]. intros s Hs. pose proof (each_state_pass m _ classes_pass s Hs) as H.
    unfold check_class in H. destruct (N.eqb_spec (class c s) 0); [auto|]. passed.
    destruct lookup as [t|] eqn:Ht; [|easy].
    pose proof Ht as (t' & ?%in_states & ? & [= ->])%lookup_tabulate. auto.
  Qed.

  (** By the rule [class], a step of the policy keeps that so. *)
  Lemma step_by_class f : by_class f -> by_class (fun s => q m f (pi s)).
  Proof.
    intros Hf. pose proof (each_state_pass m _ classes_pass) as Hpass. unfold check_class in Hpass.
    assert (Halike : forall s b, is_state m s -> (forall t, successor b t -> is_state m t) ->
      alike m c (pi s) b = true -> q m f (pi s) = q m f b).
    { intros s b Hs Hb H. unfold alike in H. autorewrite with reals in H. destruct H as [Hgain Hspread].
      unfold q. now rewrite Hgain, (same_spread f s _ b Hf (chosen_offered m c s Hs)). }
    apply by_class_intro.
    - intros s Hs Hzero. specialize (Hpass s Hs). rewrite Hzero in Hpass. apply require_pass in Hpass.
      rewrite (Halike s quit) by easy. unfold q. rewrite gain_zero by easy. cbn. lra.
    - intros s t Hs Hclass%N.eqb_neq Hmember Ht _. specialize (Hpass s Hs).
      rewrite Hclass, Hmember in Hpass. passed. apply Halike; [easy| |easy].
      intros t'. now apply (successor_state Hm t), chosen_offered.
  Qed.

  Lemma totals_by_class n : exists f, by_class f /\
    forall h s, is_state m s -> total m (follow pi) n h s = sign m * f s.
  Proof.
    induction n as [|n (f & Hf & IH)].
    - exists (fun _ => 0). split; [now exists (fun _ => 0)|]. intros. simpl. lra.
    - exists (fun s => q m f (pi s)). split; [now apply step_by_class|]. intros h s Hs.
      cbn [total]. rewrite mean_follow, (move_ext _ _ (fun t => sign m * f t)), move_scale.
      + unfold q, gain. rewrite Rmult_plus_distr_l, sign_twice. lra.
      + intros t Ht. now apply IH, (successor_state Hm s (pi s)); [apply chosen_offered|].
  Qed.

  Section Solution.
    Variable u : state -> R.
    Hypothesis u_near : forall s, v s - E <= u s <= v s + E.
    Hypothesis u_solves : forall s, is_state m s -> q m u (pi s) = u s.

    (** 3. The solution is constant on each class and 0 on class 0, as the totals that tend to it are. *)
    Lemma solution_by_class : by_class u.
    Proof.
      pose proof (discounted_value Hm discounted pi u (chosen_chooses m c) u_solves) as Hvalue.
      assert (Hcancel : forall a b, sign m * a = sign m * b -> a = b).
      { intros a b. destruct (sign_cases m) as [-> | ->]; lra. }
      apply by_class_intro.
      - intros s Hs Hzero. apply Hcancel, (same_limit _ _ _ _ (Hvalue s Hs) (limit_const _)). intros n.
        destruct (totals_by_class n) as (f & (x & Hx0 & Hx) & H). now rewrite H, Hx, Hzero, Hx0.
      - intros s t Hs _ _ Ht Hclass. apply Hcancel, (same_limit _ _ _ _ (Hvalue s Hs) (Hvalue t Ht)).
        intros n. destruct (totals_by_class n) as (f & (x & _ & Hx) & H). now rewrite !H, !Hx, Hclass.
    Qed.

    (** 2 and 4. No action gains on the solution if it passes by margin or by tie. *)
    Lemma no_gain s a : offers m s a ->
      check_advantages m c (add (beta_of m) (beta_of m) * (residual m c / sub 1 (beta_of m))) s = Pass tt ->
      q m u a <= u s.
    Proof.
      intros Ha H. pose proof (chosen_offered m c s (proj1 Ha)) as Hpi. rewrite <- u_solves by apply Ha.
      apply each_pass with (x := a) in H; [|apply Ha]. passed. autorewrite with reals in H.
      destruct H as [Hmargin|[Hgain Hspread]].
      - rewrite !real_q in Hmargin. fold beta E in Hmargin.
        pose proof (q_within_margin u s a u_near Ha). pose proof (q_within_margin u s _ u_near Hpi). lra.
      - unfold q. rewrite (same_spread u s a (pi s) solution_by_class Ha); [lra| |easy..].
        intros t. now apply (successor_state Hm s).
    Qed.

    (** 6. No action gains on the values once they are raised by δ / (1 - β). *)
    Lemma raised_values s a : let raise := Q2R (excess m c / sub 1 (beta_of m)) in
      offers m s a -> q m (fun t => v t + raise) a <= v s + raise.
    Proof.
      intros raise Ha. destruct (over_horizon (excess m c)) as [Hraise Hsum]; [apply largest_bounds|].
      pose proof (largest_action_bounds (fun s a => sub (q_of m c a) (value_of m c s)) s a Ha) as H.
      cbv beta in H. rewrite real_sub, real_q in H. fold (v s) (excess m c) raise in H, Hsum.
      pose proof (q_close Hm beta raise _ v s a beta_contracts Hraise Ha (fun t _ => Rle_refl _)). lra.
    Qed.

    (** 5 and 6. The claim holds. *)
    Lemma claim_holds s : check_claim m c (beta_of m) (residual m c / sub 1 (beta_of m)) = Pass tt ->
      is_state m s -> within m (loss c) (follow pi) s (sign m * u s).
    Proof.
      pose proof (discounted_within Hm discounted pi u (chosen_chooses m c) u_solves) as Hwithin.
      unfold check_claim, loss, allowed_loss. destruct (claim_of c) as [|epsilon]; intros H Hs.
      - apply (Hwithin u); [|easy|lra]. intros t a Ha. apply no_gain; [easy|].
        apply (each_state_pass m _ H), Ha.
      - apply (Hwithin _ _ _ raised_values Hs). passed. autorewrite with reals in H. fold E in H.
        specialize (u_near s). lra.
    Qed.
  End Solution.
End Sound1.

Theorem version1_sound m c bound : valid m -> gamma m < 1 -> version_of c = Version1 ->
  check_shape m c = Pass tt -> check_version1 m c = Pass bound ->
  forall s, is_state m s -> true_at m c bound s.
Proof.
  intros Hm discounted Hversion Hshape (Hclasses & (Hclaim & [= <-])%then_pass)%then_pass s Hs.
  destruct (@solution_exists m c Hm discounted) as (u & Hnear & Hsolves).
  unfold true_at. destruct (values c s) as [x|negative] eqn:Hx.
  - split; [now apply (chosen_named m c Hshape s x)|]. exists (sign m * u s). split; [now apply claim_holds|].
    cbv zeta. rewrite (stated_distance m c Hshape s x _ Hx). split.
    + apply Rabs_bounds. specialize (Hnear s). lra.
    + intros e [Hversion2 _]. congruence.
  - apply (infinite_entry m c Hshape) in Hx; [lra|easy].
Qed.
