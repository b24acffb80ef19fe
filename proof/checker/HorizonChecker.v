(** The checker for a finite horizon, and the theorem that what it accepts is true. *)
From Dmdp Require Import Induction.
From Dmdp Require Export HorizonClaim Result.

Section HorizonChecker.
  Variables (words : Q -> N) (budget : N) (p : staged) (c : horizon_certificate).
  Notation m := (shared p).

  (** Stage 0 is checked even at the horizon 0, where it stands for the model. *)
  Definition check_stages :=
    each (count_to (N.max 1 (horizon p))) (fun t => in_stage t (check_model (stage p t) (horizon_initial c))).

  Definition check_schedule := each (count_to (horizon p)) (fun t => in_stage t (each_state m (fun s =>
    let names_one := negb (absent (action_named (stage p t) s (choice_at c t s))) in
    require (terminal (stage p t) s || names_one) NoAction (AtState s)))).

  (** [value]: the stated value of stage 0 is within its error of the schedule's. *)
  Definition check_value (truth : vector) s :=
    require (at_most (Qabs (sub (signed m (start_value c s)) (read truth s))) (start_error c s))
      WrongValue (AtState s).

  (** [words] and [budget] limit the work. [Pass] carries the largest error of the values. *)
  Definition check_horizon : result Q :=
    check_stages ;;
    check_schedule ;;
    each_state m (fun s => require (at_most 0 (start_error c s)) NegativeError (AtState s)) ;;
    require (match horizon_claim c with Optimal => true | Within epsilon => at_most 0 epsilon end)
      LossTooLarge Nowhere ;;
    start <- backward words p (scheduled p c) (horizon_claim c) budget ;;
    each_state m (check_value (own start)) ;;
    Pass (largest (states m) (start_error c)).

  Lemma check_stages_sound : check_stages = Pass tt -> valid_stages p.
  Proof.
    intros H. assert (Hvalid : forall t, (t < N.max 1 (horizon p))%N -> valid (stage p t)).
    { now intros t Ht%in_count_to%(each_pass _ _ H)%in_stage_pass%check_model_sound. }
    split; [apply (Hvalid 0%N); lia|]. intros t s a Ht. apply (Hvalid t). unfold is_stage in Ht. lia.
  Qed.

  Lemma check_schedule_sound t s : check_schedule = Pass tt -> is_stage p t -> is_state m s ->
    actions_at p t s = [] \/ action_named (stage p t) s (choice_at c t s) <> None.
  Proof.
    intros H Ht%in_count_to%(each_pass _ _ H)%in_stage_pass Hs%(each_state_pass _ _ Ht)%require_pass.
    unfold terminal in Hs. cbn [actions stage] in Hs.
    destruct (actions_at p t s); [now left|right]. now destruct action_named.
  Qed.
End HorizonChecker.

Theorem check_horizon_sound : forall words budget p c bound,
  check_horizon words budget p c = Pass bound -> horizon_claim_is_true p c bound.
Proof.
  intros words budget p c bound
    (Hp%check_stages_sound & (Hschedule & (_ & (_ & H)%then_pass)%then_pass)%then_pass)%then_pass.
  destruct backward as [start|] eqn:Hstart; [|easy]. apply then_pass in H as [Hvalues [= <-]].
  apply backward_sound in Hstart as [Hloss Hworth]; [|easy|intros; apply taken_chooses].
  do 2 (split; [easy|]). intros s Hs. split; [auto using check_schedule_sound|]. split.
  - pose proof (each_state_pass _ _ Hvalues s Hs) as H%require_pass. autorewrite with reals in H.
    now rewrite real_signed, <- (Hworth [] s Hs), <- Rmult_minus_distr_l, sign_abs in H.
  - now apply largest_bounds, in_states.
Qed.
