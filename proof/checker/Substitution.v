(** Shows the sign of a form at the solution of the equations: by its range, and if that is too
    wide, by substituting the equations into it. *)
From Dmdp Require Export Forms Result.

(** Is the form at most 0, and if the question is [tight], at least 0 too? *)
Record question := { form_of : form; tight : bool }.

(** The work that is still allowed, and the questions that were shown, by their hash. *)
Record memory := { allowed : N; shown : table (list question) }.

(** Repeats a step at most [n] times, or until it gives an answer. *)
Fixpoint repeat {S A} (n : positive) (step : S -> S + A) (s : S) : S + A :=
  let twice n s := match repeat n step s with inl s => repeat n step s | answer => answer end in
  match n with
  | xH => step s
  | xO half => twice half s
  | xI half => match step s with inl s => twice half s | answer => answer end
  end.

Lemma repeat_keeps {S A} (step : S -> S + A) (P : S + A -> Prop) :
  (forall s, P (inl s) -> P (step s)) -> forall n s, P (inl s) -> P (repeat n step s).
Proof.
  intros H. induction n as [n IH|n IH|]; intros s Hs; simpl; [|..|auto].
  - apply H in Hs. destruct (step s) as [s'|]; [|easy].
    apply IH in Hs. destruct (repeat n step s'); auto.
  - apply IH in Hs. destruct (repeat n step s); auto.
Qed.

Section Substitution.
  Variables (value error : N -> Q) (equation : N -> form) (depth : N).
  (** An unknown of error 0 is replaced by its value, unless its equation is [forced]. *)
  Variable forced : N -> bool.
  (** What it costs to compute with a number. It decides only when the checker gives up. *)
  Variable words : Q -> N.

  Record range := { low : Q; high : Q }.
  Definition range_of F :=
    let center := add (offset F) (dot (terms F) value) in
    let radius := fold_left (fun sum '(d, f) => add sum (Qabs f * error d)) (terms F) 0%Q in
    {| low := sub center radius; high := add center radius |}.

  Definition passes tight r := at_most (high r) 0 && (negb tight || at_most 0 (low r)).
  (** Substituting only narrows a range, so it cannot help one that is wholly on the wrong side. *)
  Definition hopeless tight r := less 0 (low r) || tight && less (high r) 0.

  Definition replacement d := if equal (error d) 0 && negb (forced d) then number (value d) else equation d.
  Definition substitute F := plus (number (offset F)) (weighted (terms F) replacement).

  Definition weight F := fold_left (fun sum '(_, f) => sum + words f)%N (terms F) (words (offset F)).
  Definition cost F := fold_left
    (fun sum '(d, f) => sum + words f * (words (value d) + weight (replacement d)))%N
    (terms F) (words (offset F)).

  (** From F_k, whose range does not pass, to F_(k+1). An answer is the work that is left. *)
  Definition deepen tight at_ '(F, allowed) : form * N + result N :=
    let work := cost F in
    if (allowed <? work)%N then inr (Fail OverBudget at_) else
    let F' := substitute F in
    let r := range_of F' in
    if passes tight r then inr (Pass (allowed - work)%N)
    else if hopeless tight r then inr (Fail MayGain at_)
    else inl (F', (allowed - work)%N).

  Definition by_substitution q at_ allowed : result N :=
    match depth with
    | N0 => Fail MayGain at_
    | Npos n => match repeat n (deepen (tight q) at_) (form_of q, allowed) with
        | inl _ => Fail MayGain at_
        | inr answer => answer
        end
    end.

  Definition hash F : N :=
    let mix (h : Z) (f : Q) := ((h * 31 + Qnum f) * 31 + QDen f)%Z in
    let step h '(d, f) := (mix (h * 31 + Z.of_N d) f mod 1048573)%Z in
    Z.to_N (fold_left step (terms F) (mix 0%Z (offset F)) mod 1048573).
  Definition covers q known := implb (tight q) (tight known) && same (form_of q) (form_of known).

  Definition decide q at_ (before : memory) : result memory :=
    if passes (tight q) (range_of (form_of q)) then Pass before else
    let key := hash (form_of q) in
    let bucket := match lookup (shown before) key with Some l => l | None => [] end in
    if existsb (covers q) bucket then Pass before else
    left <- by_substitution q at_ (allowed before) ;;
    Pass {| allowed := left; shown := store (shown before) key (q :: bucket) |}.

  Lemma range_contains x F : (forall d, Rabs (x d - Q2R (value d)) <= Q2R (error d)) ->
    Q2R (low (range_of F)) <= eval x F <= Q2R (high (range_of F)).
  Proof.
    intros Hx. unfold eval. cbn [range_of low high]. autorewrite with reals. rewrite real_dot.
    enough (H : forall start,
      Rabs (mean (real (terms F)) x - mean (real (terms F)) (fun d => Q2R (value d))) <=
      Q2R (fold_left (fun sum '(d, f) => add sum (Qabs f * error d)) (terms F) start) - Q2R start).
    { specialize (H 0%Q). rewrite real_zero, Rabs_bounds in H. lra. }
    induction (terms F) as [|[d f] l IH]; intros start; simpl; [apply Rabs_bounds; lra|].
    specialize (IH (add start (Qabs f * error d))). autorewrite with reals in IH.
    assert (H : Rabs (Q2R f * (x d - Q2R (value d))) <= Rabs (Q2R f) * Q2R (error d)).
    { rewrite Rabs_mult. apply Rmult_le_compat_l; [apply Rabs_pos|easy]. }
    rewrite Rabs_bounds in *. lra.
  Qed.

  Variable u : N -> R.
  Hypothesis u_in_box : forall d, Rabs (u d - Q2R (value d)) <= Q2R (error d).
  Hypothesis u_solves : forall d, eval u (equation d) = u d.

  Definition has_sign (tight : bool) (y : R) := y <= 0 /\ (tight = true -> 0 <= y).
  Definition holds q := has_sign (tight q) (eval u (form_of q)).
  Definition truthful memory := forall key l q, lookup (shown memory) key = Some l -> In q l -> holds q.

  Lemma passes_sound tight F : passes tight (range_of F) = true -> has_sign tight (eval u F).
  Proof.
    pose proof (range_contains u F u_in_box). unfold passes, has_sign. autorewrite with reals.
    intros [? [->|?]]; split; (easy || lra).
  Qed.

  Lemma eval_substitute F : eval u (substitute F) = eval u F.
  Proof.
    unfold substitute. rewrite eval_plus, eval_number, eval_weighted. unfold eval at 2. f_equal.
    apply mean_ext. intros d _. unfold replacement. destruct (_ && _) eqn:H; [|easy].
    autorewrite with reals in H. specialize (u_in_box d). rewrite Rabs_bounds in u_in_box.
    rewrite eval_number. lra.
  Qed.

  Lemma by_substitution_sound q at_ allowed left : by_substitution q at_ allowed = Pass left -> holds q.
  Proof.
    unfold by_substitution. destruct depth as [|n]; [easy|].
    set (P (s : form * N + result N) := match s with
      | inl (F, _) => eval u F = eval u (form_of q)
      | inr (Pass _) => holds q
      | inr (Fail _ _) => True
      end).
    assert (H : P (repeat n (deepen (tight q) at_) (form_of q, allowed))).
    { apply repeat_keeps; [|easy]. intros [F work] HF. cbn [P] in HF. rewrite <- eval_substitute in HF.
      unfold deepen. destruct N.ltb; [easy|]. destruct passes eqn:Hpasses; [|now destruct hopeless].
      apply passes_sound in Hpasses. now rewrite HF in Hpasses. }
    destruct repeat; [easy|]. now intros ->.
  Qed.

  Theorem decide_sound q at_ before after :
    truthful before -> decide q at_ before = Pass after -> truthful after /\ holds q.
  Proof.
    intros Hbefore. unfold decide. set (bucket := match lookup _ _ with Some l => l | None => [] end).
    assert (Hbucket : forall known, In known bucket -> holds known).
    { unfold bucket. destruct lookup eqn:H; [eauto|easy]. }
    destruct passes eqn:Hpasses; [intros [= <-]; split; [easy|now apply passes_sound]|].
    destruct existsb eqn:Hknown.
    - intros [= <-]. split; [easy|].
      apply existsb_exists in Hknown as (known & [? Htight]%Hbucket & [Himplies Hsame]%andb_true_iff).
      unfold holds. rewrite (eval_same u _ _ Hsame). split; [easy|].
      intros Hq. rewrite Hq in Himplies. auto.
    - destruct by_substitution eqn:H; [|easy]. apply by_substitution_sound in H.
      intros [= <-]. split; [|easy]. intros key l known. cbn [shown]. rewrite lookup_store.
      destruct N.eqb; [|apply Hbefore]. intros [= <-] [<-|?]; auto.
  Qed.
End Substitution.
