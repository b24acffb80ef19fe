(** The checker for the long-run average, and the theorem that what it accepts is true. *)
From Dmdp Require Import AverageWithin AverageSound.
From Dmdp Require Export AverageClaim Result.

Section AverageChecker.
  Variables (words : Q -> N) (budget : N) (p : timed) (ac : average_certificate).
  Notation m := (untimed p).
  Notation c := (biases ac).

  (** A row that misses 1 would end the episode in the long run, which [stop] does not say. *)
  Definition check_timed :=
    check_model m (initial c) ;;
    require (undiscounted m && negb (must_end m)) NotAverage Nowhere ;;
    each_action m (fun s a =>
      require (equal (add (row_sum (next a)) (stop a)) 1) InexactRow (AtAction s a) ;;
      require (less 0 (duration p s a)) BadDuration (AtAction s a)).

  (** [words] and [budget] limit the work of substituting. [Pass] carries the error of the gains. *)
  Definition check_average : result Q :=
    check_timed ;;
    check_shape m c ;;
    each_state m (fun s => require (negb (marked c s)) WrongInfinity (AtState s)) ;;
    match claim_of c with
    | Optimal => check_margins words p ac (class_table m c) budget
    | Within epsilon => check_within p (chosen m c) (gain_at p ac) (value_of m c) epsilon
    end.

  Lemma check_timed_sound : check_timed = Pass tt -> valid_timed p.
  Proof.
    intros (Hm%check_model_sound & ([Hone%undiscounted_true _]%require_pass%andb_true_iff & H)%then_pass)%then_pass.
    do 2 (split; [easy|]). intros s a [_ Ha%require_pass]%(each_action_pass _ _ H)%then_pass.
    now autorewrite with reals in Ha.
  Qed.

  Hypothesis Hp : valid_timed p.
  Hypothesis Hshape : check_shape m c = Pass tt.

  Lemma gain_distance s y bound :
    Rabs (y - Q2R (gain_at p ac s)) <= bound -> is_near ac (stated_gain ac s) (sign m * y) bound.
  Proof.
    unfold is_near, gain_at. rewrite real_signed, real_div, !Rabs_bounds by apply (denominator_positive m c Hshape).
    destruct (sign_cases m) as [-> | ->]; lra.
  Qed.

  Lemma check_margins_sound bound : check_margins words p ac (class_table m c) budget = Pass bound ->
    exists g h, optimality_equations p (chosen m c) g h /\ bias_is_stated p ac h /\
      forall s, is_state m s -> is_near ac (stated_gain ac s) (g s) (Q2R bound).
  Proof.
    unfold check_margins. set (level k := match lookup _ k with Some l => l | None => 0%N end).
    intros (Hleaders & (Hentries & (Hclasses & (Hdrifts & (Hreached & (Herrors & H)
      %then_pass)%then_pass)%then_pass)%then_pass)%then_pass)%then_pass.
    destruct check_bias_advantages eqn:Hadvantages; [injection H as <-|easy].
    destruct (average_solved Hp Hshape Hleaders _ _ Hentries Hdrifts Hreached Herrors)
      as (u & theta & Hx & Htheta & Hsolved).
    do 2 eexists. split; [|split].
    - exact (equations_hold Hshape Hleaders Hentries Hdrifts Hx Htheta Hsolved _ _ _ Hadvantages).
    - exact (bias_near Hshape Hleaders Hx Hclasses).
    - intros s Hs. apply gain_distance, Rle_trans with (1 := gain_near Hshape Hentries Htheta Hclasses s Hs).
      now apply (largest_bounds _ (fun s => gain_error ac (class_table m c) (level (class c s)))), in_states.
  Qed.
End AverageChecker.

Theorem check_average_sound : forall words budget p ac bound,
  check_average words budget p ac = Pass bound -> average_claim_is_true p ac bound.
Proof.
  intros words budget p ac bound (Hp%check_timed_sound & (Hshape & (Hfinite & H)%then_pass)%then_pass)%then_pass.
  split; [easy|]. set (m := untimed p) in *. set (c := biases ac) in *.
  assert (Hnamed : forall s, is_state m s -> actions m s = [] \/ named m c s = Some (chosen m c s)).
  { intros s Hs. pose proof (each_state_pass _ _ Hfinite s Hs) as Hvalue%require_pass. unfold marked in Hvalue.
    destruct (values c s) as [y|] eqn:Hy; [now apply (chosen_named m c Hshape s y)|easy]. }
  unfold loss. destruct (claim_of c) as [|epsilon].
  - apply (check_margins_sound _ _ _ _ Hp Hshape) in H as (g & h & Hequations & Hbias & Hgain).
    exists g. split; [|eauto]. intros s Hs.
    pose proof (multichain_optimal Hp _ (chosen_chooses m c) g h s Hequations Hs). auto.
  - apply (check_within_sound _ _ _ _ Hp (chosen_chooses m c)) in H as [truth H].
    exists (fun s => sign m * truth s). split; [|easy]. intros s Hs. destruct (H s Hs) as [? Hnear].
    apply (gain_distance p ac Hshape) in Hnear. auto.
Qed.
