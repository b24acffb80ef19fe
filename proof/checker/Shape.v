(** What both versions share: the rule [shape], and values and actions as if the model maximized. *)
From Dmdp Require Export Claim Validity Forms Doom.

Definition absent {A} (x : option A) := match x with Some _ => false | None => true end.

Lemma taken_chooses m s entry : In (action_taken m s entry) (choices m s).
Proof.
  unfold action_taken, action_named, choices.
  destruct entry; [destruct find eqn:H; [apply find_some in H as [H _]|]|];
    destruct (actions m s); simpl in *; tauto.
Qed.

Section Shape.
  Variables (m : model) (c : certificate).

  Definition signed x : Q := if minimize m then - x else x.
  Definition gain_of a := signed (reward a).
  Definition value_of s : Q :=
    match values c s with Finite x => signed (x / denominator c) | Infinite _ => 0 end.
  (** The certificate says that the state is doomed. *)
  Definition marked s := match values c s with Finite _ => false | Infinite _ => true end.

  Definition leads_to a (such : state -> bool) := existsb (fun '(t, _) => such t) (next a).
  Definition is_safe a := negb (leads_to a marked).
  Definition terminal s := match actions m s with [] => true | _ => false end.
  Definition spread a := weighted (next a) (fun t => unknown (class c t)).

  Definition check_entries s :=
    match values c s with
    | Infinite negative =>
        require (undiscounted m) NeedsDiscountOne (AtState s) ;;
        require (eqb negative (negb (minimize m))) WrongInfinity (AtState s) ;;
        require (negb (terminal s) && absent (choice c s) &&
                 match classes c with Some given => absent (given s) | None => true end)
          DoomedWithEntries (AtState s)
    | Finite _ =>
        require (if terminal s then absent (choice c s) else negb (absent (named m c s)))
          NoAction (AtState s) ;;
        require (match classes c with Some given => negb (absent (given s)) | None => true end)
          NoClass (AtState s) ;;
        require (is_safe (chosen m c s)) UnsafePolicy (AtAction s (chosen m c s))
    end.

  Definition check_shape :=
    require (less 0 (denominator c)) BadDenominator Nowhere ;;
    require (undiscounted m || absent (ranks c) && absent (rest_ranks c)) NeedsDiscountOne Nowhere ;;
    each_state m check_entries.

  Lemma real_signed x : Q2R (signed x) = sign m * Q2R x.
  Proof. unfold signed, sign. destruct minimize; autorewrite with reals; lra. Qed.

  Lemma real_gain a : Q2R (gain_of a) = gain m a.
  Proof. apply real_signed. Qed.

  Lemma leads_to_true a such : leads_to a such = true <-> exists t, successor a t /\ such t = true.
  Proof.
    unfold leads_to, successor. rewrite existsb_exists. setoid_rewrite in_support. split.
    - intros [[t p] [? ?]]. eauto.
    - intros (t & [p ?] & ?). now exists (t, p).
  Qed.

  Lemma leads_to_false a such : leads_to a such = false <-> forall t, successor a t -> such t = false.
  Proof.
    setoid_rewrite <- not_true_iff_false. rewrite leads_to_true.
    split; [eauto|]. intros H (t & Ht & Hsuch). exact (H t Ht Hsuch).
  Qed.

  Lemma is_safe_true a : is_safe a = true <-> safe marked a.
  Proof. unfold is_safe. rewrite negb_true_iff. apply leads_to_false. Qed.

  Lemma eval_spread x a : x 0%N = 0 -> eval x (spread a) = move a (fun t => x (class c t)).
  Proof. intros H. unfold spread. rewrite eval_weighted. apply mean_ext. auto using eval_unknown. Qed.

  Lemma chosen_chooses s : In (chosen m c s) (choices m s).
  Proof. apply taken_chooses. Qed.

  Lemma chosen_offered s : is_state m s -> offers m s (chosen m c s).
  Proof. split; [easy|apply chosen_chooses]. Qed.

  Hypothesis shape : check_shape = Pass tt.

  Lemma denominator_positive : 0 < Q2R (denominator c).
  Proof. apply then_pass in shape as [H%require_pass _]. now autorewrite with reals in H. Qed.

  Lemma entries_fit s : is_state m s -> check_entries s = Pass tt.
  Proof. apply each_state_pass. unfold check_shape in shape. now passed. Qed.

  Lemma chosen_safe s : is_state m s -> marked s = false -> safe marked (chosen m c s).
  Proof.
    intros H%entries_fit. unfold check_entries in H. unfold marked at 1.
    destruct (values c s); [|easy]. intros _. passed. now apply is_safe_true.
  Qed.

  Lemma chosen_named s x : is_state m s -> values c s = Finite x ->
    actions m s = [] \/ named m c s = Some (chosen m c s).
  Proof.
    intros H%entries_fit Hs. unfold check_entries, terminal in H. rewrite Hs in H.
    apply then_pass in H as [H%require_pass _]. destruct (actions m s); [now left|right].
    unfold chosen, named, action_taken in *. now destruct action_named.
  Qed.

  Lemma infinite_entry s negative : is_state m s -> values c s = Infinite negative ->
    gamma m = 1 /\ negative = negb (minimize m).
  Proof.
    intros H%entries_fit Hs. unfold check_entries in H. rewrite Hs in H. passed.
    split; [now apply undiscounted_true|now apply eqb_prop].
  Qed.

  Lemma none_marked s : gamma m < 1 -> is_state m s -> marked s = false.
  Proof.
    intros Hgamma Hs. unfold marked. destruct (values c s) eqn:H; [easy|].
    apply infinite_entry in H; [lra|easy].
  Qed.

  Lemma stated_distance s x y : values c s = Finite x ->
    Rabs (Q2R x / Q2R (denominator c) - sign m * y) = Rabs (y - Q2R (value_of s)).
  Proof.
    intros H. unfold value_of. rewrite H, real_signed, real_div by apply denominator_positive.
    rewrite Rabs_minus_sym, <- (sign_abs m), Rmult_minus_distr_l. now rewrite sign_twice.
  Qed.
End Shape.
#[export] Hint Rewrite real_gain : reals.
