(** The kind "offsets": version 2 proves finer values and errors, and they lie within the stated ones.
    The claim is that of version 2, so the offsets need no trust. *)
From Dmdp Require Import Sound2.
From Dmdp Require Export Rule2.

(** [shift] is c × 2^k, and [finer_error] is r × 2^k. *)
Record offset_entry := { shift : Q; finer_error : Q; exponent : Z }.

Section Rule.
  Variables (words : Q -> N) (budget : N) (m : model) (c : certificate) (offsets : state -> offset_entry).

  Definition refined :=
    {| values := fun s => match values c s with Finite x => Finite (add x (shift (offsets s))) | mark => mark end;
       leaders := fun s => option_map (fun _ => finer_error (offsets s)) (leaders c s);
       version_of := Version2; claim_of := claim_of c; initial := initial c; choice := choice c;
       denominator := denominator c; classes := classes c; depth := depth c;
       ranks := ranks c; rest_ranks := rest_ranks c |}.

  Definition reach o := add (Qabs (shift o)) (finer_error o).
  Definition same_offset o o' :=
    equal (shift o) (shift o') && equal (finer_error o) (finer_error o') && (exponent o =? exponent o')%Z.

  Definition check_offset_shape s :=
    let may_have_one := negb (marked c s || in_class_zero c s) in
    require (at_most 0 (finer_error (offsets s)) && (may_have_one || equal (reach (offsets s)) 0))
      BadOffset (AtState s).

  (** [class]: the states of a class have one offset. [offset]: it lies within the stated error. *)
  Definition check_offset stated s :=
    match lookup stated (class c s) with
    | Some x => require (same_offset (offsets s) (offsets (leader x))) OffsetDiffers (AtState s)
    | None => Pass tt
    end ;;
    match leaders c s with
    | Some error => require (at_most (reach (offsets s)) error) OffsetTooLarge (AtState s)
    | None => Pass tt
    end.

  (** [error] is checked beside [offset] too, so that the first fault is the one that dmdpcheck names. *)
  Definition check_offsets : result Q :=
    check_model m (initial c) ;;
    require (match claim_of c with Optimal => true | Within _ => false end) WithinInVersion2 Nowhere ;;
    check_shape m c ;;
    each_state m check_offset_shape ;;
    let stated := class_table m c in
    let finer := class_table m refined in
    each_state m (check_leader c stated) ;;
    each_state m (check_class m c stated) ;;
    each_state m (fun s => if marked c s then Pass tt else check_offset stated s ;; check_error m refined finer s) ;;
    check_shape m refined ;;
    _ <- check_version2 words m refined budget ;;
    Pass (largest (states m) (fun s => e stated (class c s))).
End Rule.

Section Sound.
  Context {m : model} {c : certificate} {offsets : state -> offset_entry}.
  Notation stated := (class_table m c).

  Hypothesis shape : check_shape m c = Pass tt.
  Hypothesis offsets_fit : each_state m (check_offset_shape c offsets) = Pass tt.
  Hypothesis leaders_pass : each_state m (check_leader c stated) = Pass tt.
  Hypothesis offsets_pass : forall s, is_state m s -> marked c s = false -> check_offset c offsets stated s = Pass tt.

  Lemma class_zero_unshifted s : is_state m s -> class c s = 0%N -> Rabs (Q2R (shift (offsets s))) <= 0.
  Proof.
    intros H%(each_state_pass m _ offsets_fit)%require_pass Hzero. unfold in_class_zero, reach in H.
    rewrite Hzero, orb_true_r in H. cbn [negb orb] in H. autorewrite with reals in H. lra.
  Qed.

  Lemma leader_unmarked s error : is_state m s -> leaders c s = Some error -> marked c s = false.
  Proof.
    intros H%(each_state_pass m _ leaders_pass) Hleads. unfold check_leader in H. rewrite Hleads in H.
    now destruct (marked c s).
  Qed.

  (** The shift and the finer error add up to at most the stated error. *)
  Lemma offset_covered s : is_state m s -> marked c s = false ->
    exists r, stated_error m (refined c offsets) s r /\
      (Rabs (Q2R (shift (offsets s))) + Q2R r) / Q2R (denominator c) <= Q2R (e stated (class c s)).
  Proof.
    intros Hs Hmarked. pose proof (denominator_positive m c shape) as Hpositive.
    pose proof (Rinv_0_lt_compat _ Hpositive). unfold e.
    destruct (then_pass _ _ _ (offsets_pass s Hs Hmarked)) as [Hsame _].
    destruct (lookup stated (class c s)) eqn:Hentry.
    - apply table_entry in Hentry as (l & error & Hl & Hclass & Hleads & ->).
      exists (finer_error (offsets l)). split.
      { split; [easy|right]. exists l. cbn [leaders refined]. now rewrite Hleads. }
      destruct (then_pass _ _ _ (offsets_pass l Hl (leader_unmarked l error Hl Hleads))) as [_ Hreach].
      rewrite Hleads in Hreach. apply require_pass in Hsame, Hreach. unfold same_offset, reach in *.
      cbn [leader class_error led_by] in *. autorewrite with reals in Hsame, Hreach.
      destruct Hsame as [[-> _] _]. rewrite real_div by easy. apply Rmult_le_compat_r; lra.
    - assert (Hzero : class c s = 0%N).
      { destruct (leaders c s) as [error|] eqn:Hleads.
        - destruct (leader_entry leaders_pass s error Hs Hleads) as (_ & _ & ?). congruence.
        - pose proof (each_state_pass m _ leaders_pass s Hs) as Hled. unfold check_leader in Hled.
          rewrite Hleads, Hentry, Hmarked, orb_false_r in Hled. now apply require_pass, N.eqb_eq in Hled. }
      exists 0%Q. split; [split; [easy|now left]|].
      pose proof (class_zero_unshifted s Hs Hzero). rewrite real_zero. unfold Rdiv. nra.
  Qed.

  Lemma stated_true finer s : is_state m s -> true_at m (refined c offsets) finer s ->
    true_at m c (largest (states m) (fun s => e stated (class c s))) s.
  Proof.
    intros Hs. pose proof (offset_covered s Hs) as Hcovered. unfold true_at, marked in *.
    cbn [values refined denominator]. destruct (values c s) as [x|]; [|easy].
    intros (Hnamed & v & Hwithin & _ & Hfiner). split; [exact Hnamed|]. exists v. split; [exact Hwithin|].
    destruct (Hcovered eq_refl) as (r & Hr%Hfiner & Hreach).
    assert (Hnear : Rabs (Q2R x / Q2R (denominator c) - v) <= Q2R (e stated (class c s))).
    { pose proof (Rinv_0_lt_compat _ (denominator_positive m c shape)).
      pose proof (proj1 (Rabs_bounds (Q2R (shift (offsets s))) _) (Rle_refl _)).
      rewrite real_add in Hr. apply Rabs_bounds in Hr. apply Rabs_bounds. unfold Rdiv in *. nra. }
    split.
    - apply Rle_trans with (1 := Hnear). now apply (largest_bounds _ (fun s => e stated (class c s))), in_states.
    - intros error Herror. now rewrite <- (stated_error_is_e shape leaders_pass s error Herror).
  Qed.
End Sound.

Theorem check_offsets_sound : forall words budget m c offsets bound,
  check_offsets words budget m c offsets = Pass bound -> claim_is_true m c bound.
Proof.
  intros words budget m c offsets bound [Hm%check_model_sound H]%then_pass. split; [easy|]. intros s Hs.
  apply then_pass in H as (Hclaim%require_pass & (Hshape & (Hfit & H)%then_pass)%then_pass). cbv zeta in H.
  apply then_pass in H as (Hleaders & (_ & (Hoffsets & (Hrefined & H)%then_pass)%then_pass)%then_pass).
  destruct check_version2 as [finer|] eqn:Hversion2; [injection H as <-|easy].
  apply (stated_true Hshape Hfit Hleaders) with (finer := finer); [|easy|].
  - intros t H%(each_state_pass m _ Hoffsets) Hmarked. rewrite Hmarked in H. now apply then_pass in H.
  - apply (version2_sound words budget); try easy. cbn. now destruct (claim_of c).
Qed.
